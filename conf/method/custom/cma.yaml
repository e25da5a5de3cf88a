# CMA-ES with restarts, for real genes.
defaults:
  - /islands: default
  - _self_

evaluations: 1000  # on each island in an iteration, under iterations=
batch: 64  # solutions in each call of a batched cost function
population: null  # samples in a generation; null takes turns between few and many
