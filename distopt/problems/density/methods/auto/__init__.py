"""`method=auto`: annealing over levels on the islands, and the proof of the bound beside it."""
