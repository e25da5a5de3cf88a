"""One method for each of three parallel schemes."""
