# The paper's final variant, NSR-D1-H0-P2. An iteration is a generation.
defaults:
  - /islands: default
  - _self_

population: 100
survivors: 10
crossover_rate: 0.99
initial_multiple: 2  # P1, P2, P5, P10: the first generation is this many times as large
hot_starts: 0  # H0, H10, H50, H100: individuals drawn from the LP relaxation
subperiods: NSR  # active genes per period: from 1 (NSR), from `shifts` (NSM), or all (NSF)
shifts: 3
campaign_mutation: true  # false gives the variant WCM
diversification: D1  # D0 none, D1 by thresholds, D2 in proportion to the FSM
diversify_above: 0.8
diversify_until: 0.6
diversify_steps: 50  # divIt
accepted_loss: 0.01  # with diversity_gain, sets the largest phi by (35)
diversity_gain: 0.1
unchanged_at_least_rate: 0.8  # with the next, sets the range of the mutation rate by (36)
unchanged_at_most_rate: 0.5
virgin_weight: 1.0  # the weights of (38)
recycled_weight: 1.0
liquor_weight: 1.0
lot_weight: 1.0
islands:
  migrants: 2
  interval: 2  # a minute has few generations, and short units keep the workers evenly busy
