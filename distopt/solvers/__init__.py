"""A sparse model builder, and the solvers behind it."""
