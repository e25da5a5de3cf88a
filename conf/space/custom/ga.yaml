population: {int: [8, 500], log: true}
tournament: {int: [1, 8], log: true}
crossover_rate: {float: [0, 1]}
mutation_rate: {float: [0, 1]}
feasible_share: {float: [0.01, 0.9], log: true}
