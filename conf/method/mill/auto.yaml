# Annealing over campaigns, finished by LP, with a bound beside it.
# An iteration is 100,000 moves on each island.
defaults:
  - /islands: default
  - _self_

population: 6  # plans on each island at first; one is left at the end
exploration: 0.3  # the share of the run that anneals new plans from nothing
heat: 0.35  # where a new plan's temperature starts, as a multiple of a typical changeover's cost
effort: 4000  # moves for a new plan, for each machine, grade and period
reheat_effort: 700  # the same, on average, for the periods that are reheated
bound_share: 0.3  # the bound takes turns with the islands for this share of the run; 0 for none
