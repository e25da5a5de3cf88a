"""`method=auto`: annealing on islands, finished by LP, with a bound beside it."""
