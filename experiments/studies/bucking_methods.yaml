about: Dems, Rousseau and Frayret, table 1. The MIP against the hybrid, on 12 demands for one forest.
instance: generate:bucking/paper
generator.demand_draw: range(12)
variants:
  mip: {method: mip, time_limit: 165600}  # 46 hours
  cp_mip: {method: cp_mip, time_limit: 50400, method.cp_share: 0.036}  # 30 minutes of CP
baseline: mip
quick:
  instance: generate:bucking/small
  generator.demand_draw: range(3)
  variants: {}
  method: mip,cp_mip
  time_limit: 20
