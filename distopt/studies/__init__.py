"""Sweeps and tuning: many runs, their store and their analysis."""
