# Each island chooses jobs, routes them and polishes the routes, over and over.
# An iteration is one such stage; the first gives a plan with routes, and the bound.
defaults:
  - /columns: default
  - /islands: default
  - _self_

choosing_share: 0.13  # of the time that is left, for one choice of jobs
choosing_rounds: 120  # instead, under iterations=
districts: null  # parts that are planned apart; null gives 1 unless the forest is large for the time
islands:
  interval: 4
