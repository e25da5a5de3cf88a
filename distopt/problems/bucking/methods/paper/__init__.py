"""The paper's CP model, and its hybrid with the MIP."""
