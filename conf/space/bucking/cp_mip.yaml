cp_share: {float: [0.01, 0.5], log: true}
parts.size: {float: [0.03, 0.4], log: true}
parts.seconds: {float: [1.0, 20.0], log: true}
