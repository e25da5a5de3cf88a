# An iteration is 100 evaluations.
defaults:
  - /islands: default
  - _self_

strongest_shake: 8  # a shake of strength k makes k + 1 mutations
patience: 4.0  # a descent ends after this many failures in a row for each gene
