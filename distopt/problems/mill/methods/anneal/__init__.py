"""Compiled simulated annealing over campaigns.

A machine's plan is a lane of campaigns, blind to sub-periods. A move edits a few of them
(`moves`, `draft`) and is priced on paper first (`stocks`). Only a move that can still be accepted
is then cut into sub-periods (`steps`) and run through the tanks (`flows`).
"""
