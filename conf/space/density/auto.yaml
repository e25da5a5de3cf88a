heat: {float: [0.005, 0.5], log: true}
effort: {int: [20, 1000], log: true}
