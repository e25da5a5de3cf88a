about: Furlan et al., section 5.2.2. GA, VNS and MIP on the ten classes with one machine.
instance:
  - generate:mill/m1-t7-k8-s3
  - generate:mill/m1-t7-k8-s4
  - generate:mill/m1-t7-k16-s3
  - generate:mill/m1-t7-k16-s4
  - generate:mill/m1-t15-k8-s3
  - generate:mill/m1-t15-k8-s4
  - generate:mill/m1-t15-k16-s3
  - generate:mill/m1-t15-k16-s4
  - generate:mill/m1-t30-k16-s3
  - generate:mill/m1-t30-k16-s4
instance_seed: range(10)
baseline: ga
method: ga,vns,mip
seed: range(5)
time_limit: 3600
quick:
  instance: [generate:mill/m1-t7-k8-s3, generate:mill/m1-t15-k8-s3]
  instance_seed: range(3)
  seed: 0
  time_limit: 5
