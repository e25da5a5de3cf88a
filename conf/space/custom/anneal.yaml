heat: {float: [0.003, 0.5], log: true}
feasible_share: {float: [0.01, 0.9], log: true}
