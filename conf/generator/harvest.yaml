scale: 1.0  # multiplies the subunits, teams and truck schedules of the size
costs: 1.0  # multiplies every cost
demand_share: 0.8  # of all the wood, standing and at the roadside
mid_period_moves: false  # true gives model P2
mills: 1
conifer_share: 0.2
winter_share: 0.55  # of the subunits, which can be reached only on frozen ground
fleet_size: 1.0  # scales the shifts
