population: {int: [6, 1000], log: true}
