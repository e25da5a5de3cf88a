"""Column generation over routes: the master LP, and its way to whole jobs and shifts."""
