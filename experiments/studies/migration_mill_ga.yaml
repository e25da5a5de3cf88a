about: Whether migration helps the mill's ga. The same four islands with and without it.
instance: generate:mill/m2-t7-k8-s6
instance_seed: range(3)
method: ga
method.islands.count: 4
seed: range(10)
time_limit: 120
variants:
  ring: {method.islands.topology: ring}
  none: {method.islands.topology: none}
baseline: none
quick:
  instance: generate:mill/m1-t7-k8-s3
  instance_seed: 0
  time_limit: 12
