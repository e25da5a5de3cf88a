"""Compiled simulated annealing over lists, runs and the volumes cut.

Lists, crews and the limits on cutting are priced exactly. The wood's way to the mills is estimated
(`gauges`), sixteen figures at a time (`vectors`).
"""
