flips: {float: [0.5, 6], log: true}
islands.interval: {int: [1, 50], log: true}
