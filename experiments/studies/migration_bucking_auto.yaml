about: Whether migration helps the bucking's auto. The same four islands with and without it.
instance: generate:bucking/paper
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
  instance: generate:bucking/small
  instance_seed: 0
  time_limit: 4
