# Iterated local search.
defaults:
  - /islands: default
  - _self_

evaluations: 1000  # on each island in an iteration, under iterations=
batch: 64  # solutions in each call of a batched cost function
mutations: null  # all those of the encoding
feasible_share: 0.3  # of the time, which sets the weight of violation
kick: 3  # mutations between two descents
patience: 0.5  # a descent ends after this many sweeps of the neighbourhood with no gain
