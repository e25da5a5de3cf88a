"""Parallel schemes that know no problem."""
