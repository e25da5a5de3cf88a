# Differential evolution, for real genes.
defaults:
  - /islands: default
  - _self_

evaluations: 1000  # on each island in an iteration, under iterations=
batch: 64  # solutions in each call of a batched cost function
population: null  # at the start; null suits it to the evaluations to come
