# The paper's hybrid: CP, polishing, and then branching.
# An iteration is the one round of CP, a neighbourhood, or a node.
defaults:
  - /method/bucking/cp@_here_
  - _self_

cp_share: 0.1  # of the time limit
polish_gap: 0.06  # polishing ends at this gap
final_gap: 0.05  # and branching at this one
parts:  # the neighbourhoods
  size: 0.06  # the share of the stands or sites that is freed at first
  seconds: 5  # for each, by the clock
  nodes: 20  # for each, under iterations=
