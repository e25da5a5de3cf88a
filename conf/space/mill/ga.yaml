population: {int: [20, 200], log: true}
survivors: {int: [2, 18]}
crossover_rate: {float: [0.5, 1.0]}
initial_multiple: {choice: [1, 2, 5, 10]}
hot_starts: {choice: [0, 10]}
subperiods: {choice: [NSR, NSM, NSF]}
shifts: {int: [2, 4], when: {subperiods: NSM}}
campaign_mutation: {choice: [true, false]}
diversification: {choice: [D0, D1, D2]}
diversify_above: {float: [0.7, 0.95], when: {diversification: [D1, D2]}}
diversify_until: {float: [0.4, 0.69], when: {diversification: [D1, D2]}}
diversify_steps: {int: [10, 100], log: true, when: {diversification: D1}}
unchanged_at_least_rate: {float: [0.6, 0.95]}
unchanged_at_most_rate: {float: [0.1, 0.59]}
