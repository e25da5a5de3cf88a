# The paper's baseline. It runs once.
defaults:
  - /columns: default
  - _self_

lane_caps: true  # (36); false keeps the first stage's harvest alone, and routes the year at once
choosing_rounds: 120  # of the first stage, under iterations=
