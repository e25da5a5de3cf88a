# Annealing over lists, runs and volumes, finished by LP, with a bound beside it.
# An iteration is 100,000 moves on each island.
defaults:
  - /islands: default
  - _self_

exploration: 0.78  # the share of the run that starts new plans; the rest retouches the best
effort: 30000  # moves for a new plan, for each stand; fewer if the time is short
retouch_effort: 15000  # the same, between two LPs of retouching
bound: true  # false leaves out the bound and the exact search
