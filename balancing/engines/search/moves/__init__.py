"""The fewest moves away from a baseline."""
