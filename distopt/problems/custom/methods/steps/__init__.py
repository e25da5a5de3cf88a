"""The compiled search: one loop that proposes solutions, has them priced, and takes them in."""
