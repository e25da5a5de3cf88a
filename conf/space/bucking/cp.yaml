fail_limit: {int: [4, 1000], log: true}
