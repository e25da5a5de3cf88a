"""The paper's two heuristics, and the restriction method that joins them."""
