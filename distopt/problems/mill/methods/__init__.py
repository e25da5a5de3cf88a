"""The ways to plan a mill, one module or folder each, and the LP that they share."""
