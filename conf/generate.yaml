# The defaults of `distopt generate`.
defaults:
  - _self_
  - generator: ???

size: null  # each problem has its own names
seed: 0
