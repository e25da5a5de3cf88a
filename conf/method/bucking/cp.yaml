# The paper's CP model in CP-SAT, completed by an LP. An iteration is a round of every search.
searches: null  # one for each worker; 2 under iterations=
fail_limit: 14  # failures between restarts
work: 2.0  # CP-SAT's deterministic seconds in a round, under iterations=
