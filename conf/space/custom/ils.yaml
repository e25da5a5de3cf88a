kick: {int: [2, 20], log: true}
patience: {float: [0.03, 3], log: true}
feasible_share: {float: [0.01, 0.9], log: true}
