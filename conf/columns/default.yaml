# Under method.columns, for every method that generates columns. A method's file may change them.
per_round: 600  # the most negative columns that are added
limit: 4000  # a larger pool is cut down to 70% of this, sparing the columns in use
purge_at_random: false  # or else by reduced cost
smoothing: 0.5  # the weight of the best duals so far in those that are priced
barrier: false  # solve the master by the barrier method, without crossover
