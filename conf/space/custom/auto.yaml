heat: {float: [0.003, 0.5], log: true}
feasible_share: {float: [0.001, 0.5], log: true}
population: {int: [10, 1000], log: true}
