# The defaults of `distopt solve`. Each key can be set on the command line, as in stop.gap=0.05.
defaults:
  - _self_
  - cluster: local

time_limit: null  # seconds of search; 60 unless iterations is given
iterations: null  # a fixed amount of work, which gives the same plan for any number of workers
seed: 0
workers: null  # every usable core; 1 for cluster=inline
checkpoint_seconds: 30  # between checkpoints in out; 0 for every round, null for none
stop:  # whichever holds first ends the search
  target: null  # a plan costs at most this
  gap: null  # (objective - bound) / objective is at most this
  stagnation_seconds: null  # no better plan for this long
  stagnation_iterations: null
