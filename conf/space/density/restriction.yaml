agreement: {float: [0.02, 0.4], log: true}
type_1_share: {float: [0.02, 0.5], log: true}
phases.probes_per_space: {int: [1, 3]}
phases.size_above: {int: [5, 80], log: true}
phases.least_rounds: {int: [1, 4]}
phases.search_share: {float: [0.1, 1.0]}
