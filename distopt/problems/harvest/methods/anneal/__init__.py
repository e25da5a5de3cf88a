"""Annealing over the teams' sequences of subunits."""
