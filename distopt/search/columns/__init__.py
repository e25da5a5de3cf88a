"""Column generation and diving, for any master LP and any pricing."""
