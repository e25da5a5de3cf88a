"""Annealing on islands, with a bound beside it."""
