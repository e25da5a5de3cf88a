about: Whether migration helps the mill's auto. The same four islands with and without it.
instance: generate:mill/m2-t15-k16-s6
instance_seed: range(3)
method: auto
method.islands.count: 4
seed: range(10)
time_limit: 120
variants:
  ring: {method.islands.topology: ring}
  none: {method.islands.topology: none}
baseline: none
quick:
  instance: generate:mill/m2-t7-k8-s6
  instance_seed: 0
  time_limit: 4
