# Relax-and-fix, one period at a time. It has no keys, and runs once.
