# Annealing over levels, with the proof of the bound beside it. It stops when the two meet.
# An iteration is 1,000 moves on each island.
defaults:
  - /islands: default
  - _self_

heat: 0.05  # the first temperature, as a multiple of the squared spacing of the levels
effort: 150  # moves for each load in the first cycle of cooling; later cycles are longer
bound: true  # false leaves out the proof
