# Simulated annealing, in cycles that grow.
defaults:
  - /islands: default
  - _self_

evaluations: 1000  # on each island in an iteration, under iterations=
batch: 64  # solutions in each call of a batched cost function
mutations: null  # all those of the encoding
feasible_share: null  # of the time, which sets the weight of violation; less in a longer run
heat: 0.05  # the share of uphill moves that is accepted at the start of a cycle, at most
