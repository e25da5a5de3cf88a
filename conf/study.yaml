# Where the runs of `distopt sweep` and `distopt tune` run. The runs' own keys are in solve.yaml.
defaults:
  - _self_
  - cluster: local

workers: null  # for all runs together: every usable core; 1 for cluster=inline
timeout: null  # seconds after which a run is killed; twice its time limit and two minutes
retry_failed: false
