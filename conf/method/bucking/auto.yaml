# Annealing over lists, runs and volumes, finished by LP, with a bound beside it.
# An iteration is 100,000 moves on each island.
defaults:
  - /islands: default
  - _self_

exploration: 0.6  # the share of the run that anneals new plans from nothing
effort: 400000  # moves for a new plan, for each stand; fewer if the time is short
reheat: 0.6  # how far a plan is reheated at most, from 0 (cold) to 1 (as hot as a new one)
reheat_effort: 60000  # moves for a reheated plan, for each stand
bound: true  # false leaves out the bound and the exact search
