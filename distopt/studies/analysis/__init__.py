"""Tables, tests and figures of a study."""
