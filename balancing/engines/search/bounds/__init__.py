"""Lower bounds on the stations."""
