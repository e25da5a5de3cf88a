about: Rix, Rousseau and Pesant, table 6. Integrated against decomposed planning, in both models.
instance: generate:harvest/paper
instance_seed: range(3)
generator.demand_share: 0.8,0.9,1.0
set.settings.mid_period_moves: "no,yes"
method: branch_and_price,decomposed
baseline: decomposed
time_limit: 1200
quick:
  instance: generate:harvest/small
  instance_seed: range(1)
  seed: 0
  time_limit: 10
