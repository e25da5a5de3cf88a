# The model (P) of the paper in HiGHS, on one core. An iteration is a node.
