# The paper's method. It runs once. Under iterations=N, its last MIP takes N nodes.
defaults:
  - /columns: default
  - _self_

master: folded  # or lanes: the paper's, with the soft rows (24); it goes with columns.barrier=true
grid_minutes: 20
psi: 0.1  # the dive generates columns until no open job has a larger share than this
columns:
  per_round: 200
  purge_at_random: true
