# The paper's model in HiGHS. It has no keys. An iteration is a node of the search tree.
