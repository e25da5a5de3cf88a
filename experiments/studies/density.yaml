about: Pécora, Ruiz and Soriano, tables 1-4. Each method against the restricted-space method.
instance:
  - generate:density/t16-w400-d50
  - generate:density/t16-w400-d100
  - generate:density/t32-w400-d50
  - generate:density/t32-w400-d100
  - generate:density/t32-w600-d50
  - generate:density/t32-w600-d100
  - generate:density/t52-w800-d50
  - generate:density/t52-w800-d100
  - generate:density/t52-w1000-d50
  - generate:density/t52-w1000-d100
instance_seed: range(10)
method: restriction,mip,l_heuristic,v_heuristic
baseline: restriction
time_limit: 3600
quick:
  instance: [generate:density/t16-w400-d50, generate:density/t32-w600-d100]
  instance_seed: range(3)
  seed: 0
  time_limit: 5
