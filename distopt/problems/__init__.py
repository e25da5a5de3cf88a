"""The planning problems. Each is found through its entry point, and imported only when used."""
