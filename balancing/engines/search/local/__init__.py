"""Local search: small changes to a whole plan."""
