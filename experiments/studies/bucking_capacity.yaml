about: Dems, Rousseau and Frayret, figure 2 and table 2. Fixed against variable capacity, on 12 demands.
instance: generate:bucking/paper
generator.demand_draw: range(12)
set.settings.capacity_mode: variable,fixed
method: cp_mip
method.cp_share: 0.036  # 30 minutes
time_limit: 50400
quick:  # with auto, since the hybrid's gap in so short a time would hide the difference
  instance: generate:bucking/small
  generator.demand_draw: range(6)
  method: auto
  method.cp_share: null
  time_limit: 4
