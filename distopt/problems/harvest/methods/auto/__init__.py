"""`method=auto`: islands choose jobs, route and polish. One first proves the bound, and dives."""
