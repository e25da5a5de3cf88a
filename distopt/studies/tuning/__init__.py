"""Candidates from a sampler, raced over instances and seeds."""
