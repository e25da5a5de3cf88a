"""The blocks of the paper's model, from which each method builds its own."""
