population: {int: [1, 12]}
exploration: {float: [0.1, 0.7]}
heat: {float: [0.1, 1.5], log: true}
effort: {int: [500, 16000], log: true}
reheat_effort: {int: [150, 3000], log: true}
islands.interval: {int: [2, 50], log: true}
