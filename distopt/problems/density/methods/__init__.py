"""The ways to plan a yard, and the transportation solver and compact model that they share."""
