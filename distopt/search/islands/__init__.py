"""Searches that run side by side, and now and then pass their best members to each other."""
