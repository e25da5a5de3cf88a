strongest_shake: {int: [1, 20], log: true}
patience: {float: [0.3, 12.0], log: true}
