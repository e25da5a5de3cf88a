"""Methods for any encoding. Each sets the dials of one compiled loop, on islands."""
