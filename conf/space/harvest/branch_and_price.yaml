master: {choice: [folded, lanes]}
columns.barrier: {choice: [true, false], when: {master: lanes}}
grid_minutes: {choice: [10, 20, 30]}
psi: {float: [0.02, 0.6], log: true}
columns.per_round: {int: [50, 1500], log: true}
columns.purge_at_random: {choice: [true, false]}
columns.smoothing: {float: [0.0, 0.9]}
