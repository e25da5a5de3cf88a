# An iteration probes and searches every restricted space; later ones widen the spaces.
agreement: 0.1  # a direction vector below this share of the level spacing is of type 3
type_1_share: 0.1  # of the vectors of type 1, the longest that are used
least_gain: 0.001  # of the V-Heuristic
phases:
  spaces: null  # one for each worker; 2 under iterations=. The paper has 1.
  probes_per_space: 1
  size_above: 20  # probe until more loads than this have a choice of levels
  least_rounds: 2
  most_rounds: 10
  search_share: 0.5  # of the time that is left, for one search
  search_nodes: 100  # instead, under iterations=
