"""A lower bound from a relaxation with one bucket for each period.

Each group of identical machines flows through (grade, period) nodes, and each order is split over
the nodes that make it (`relaxation`). That alone is weak, since a flow may circle among grades that
no machine has reached. So each order must also be carried from the start to its nodes, along arcs
that the machines use. A first-order method prices that demand (`routing`). Any prices give a valid
bound when the LP is solved with them, however far the method is from converging.
"""
