about: Furlan et al., section 5.2.2. GA and MIP on the ten classes with two machines.
instance:
  - generate:mill/m2-t7-k8-s6
  - generate:mill/m2-t7-k8-s8
  - generate:mill/m2-t7-k16-s6
  - generate:mill/m2-t7-k16-s8
  - generate:mill/m2-t15-k8-s6
  - generate:mill/m2-t15-k8-s8
  - generate:mill/m2-t15-k16-s6
  - generate:mill/m2-t15-k16-s8
  - generate:mill/m2-t30-k16-s6
  - generate:mill/m2-t30-k16-s8
instance_seed: range(10)
baseline: ga
method: ga,mip
seed: range(5)
time_limit: 3600
quick:
  instance: [generate:mill/m2-t7-k8-s6, generate:mill/m2-t15-k8-s6]
  instance_seed: range(3)
  seed: 0
  time_limit: 5
