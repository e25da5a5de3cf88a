population: {int: [10, 1000], log: true}
