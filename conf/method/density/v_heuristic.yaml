# Greedy allocation and swaps, from the L-Heuristic's levels. It runs once.
least_gain: 0.001  # it ends when a pass lowers the variance by less than this share
