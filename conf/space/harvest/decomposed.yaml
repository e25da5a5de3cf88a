lane_caps: {choice: [true, false]}
columns.per_round: {int: [100, 2000], log: true}
columns.smoothing: {float: [0.0, 0.9]}
