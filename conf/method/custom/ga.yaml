# A steady-state genetic algorithm, which starts afresh when it stagnates.
defaults:
  - /islands: default
  - _self_

evaluations: 1000  # on each island in an iteration, under iterations=
batch: 64  # solutions in each call of a batched cost function
mutations: null  # all those of the encoding
feasible_share: 0.3  # of the parents, which sets the weight of violation
population: 50
tournament: 2
crossover: null  # the first of the encoding
crossover_rate: 0.7
mutation_rate: 0.5  # for a child that differs from its parents; the others are always mutated
