"""The public functions, their configs and the run folder."""
