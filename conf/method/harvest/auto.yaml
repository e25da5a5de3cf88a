# Each island chooses jobs, routes them and polishes the routes, over and over.
# An iteration is one such stage; the first gives a plan and the bound.
defaults:
  - /columns: default
  - /islands: default
  - _self_

choosing_share: 0.5  # of a cycle's time, for choosing jobs
choosing_rounds: 120  # instead, under iterations=
islands:
  interval: 2
