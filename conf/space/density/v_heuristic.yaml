least_gain: {float: [0.00001, 0.1], log: true}
