"""The ways to plan a forest, and the parts that they share."""
