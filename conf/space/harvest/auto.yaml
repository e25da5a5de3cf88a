choosing_share: {float: [0.03, 0.5], log: true}
columns.per_round: {int: [100, 2000], log: true}
columns.limit: {int: [2000, 12000], log: true}
columns.smoothing: {float: [0.0, 0.9]}
