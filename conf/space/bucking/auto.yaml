exploration: {float: [0.1, 0.95]}
effort: {int: [8000, 200000], log: true}
retouch_effort: {int: [3000, 60000], log: true}
