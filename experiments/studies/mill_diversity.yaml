about: Furlan et al., section 5.2.1. Active sub-periods against diversification, on 80 mills.
instance:
  - generate:mill/m1-t7-k8-s3
  - generate:mill/m1-t7-k8-s4
  - generate:mill/m1-t7-k16-s3
  - generate:mill/m1-t7-k16-s4
  - generate:mill/m1-t15-k8-s3
  - generate:mill/m1-t15-k8-s4
  - generate:mill/m1-t15-k16-s3
  - generate:mill/m1-t15-k16-s4
  - generate:mill/m2-t7-k8-s6
  - generate:mill/m2-t7-k8-s8
  - generate:mill/m2-t7-k16-s6
  - generate:mill/m2-t7-k16-s8
  - generate:mill/m2-t15-k8-s6
  - generate:mill/m2-t15-k8-s8
  - generate:mill/m2-t15-k16-s6
  - generate:mill/m2-t15-k16-s8
instance_seed: range(5)
seed: range(3)
time_limit: 3600
method: ga
method.subperiods: NSR,NSM,NSF
method.diversification: D0,D1,D2
method.initial_multiple: 1
quick:
  instance: generate:mill/m1-t7-k8-s3
  instance_seed: range(3)
  seed: 0
  time_limit: 4
