# cma and then de for real genes, and anneal for the others. It has the keys of all three.
defaults:
  - custom/anneal@_here_
  - _self_

population: null
