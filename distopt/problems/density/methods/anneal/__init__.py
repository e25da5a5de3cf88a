"""Levels that change, and the cheapest way to fill the cookers kept up to date as they do."""
