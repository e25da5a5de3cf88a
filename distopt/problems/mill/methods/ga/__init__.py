"""The paper's genetic algorithm (section 4), on islands."""
