about: Furlan et al., section 5.2.3. GA and MIP with less and more time, on two machines with 8 sub-periods.
instance:
  - generate:mill/m2-t7-k8-s8
  - generate:mill/m2-t7-k16-s8
  - generate:mill/m2-t15-k8-s8
  - generate:mill/m2-t15-k16-s8
  - generate:mill/m2-t30-k16-s8
instance_seed: range(10)
method: ga,mip
seed: range(5)
time_limit: 1800,10800
quick:
  instance: generate:mill/m2-t7-k8-s8
  instance_seed: range(3)
  seed: 0
  time_limit: 2,8
