"""A skill matrix to a crew: people down the side, and machine types or tasks across."""
