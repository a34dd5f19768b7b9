"""The searches over sequences of stations: beams, and the complete depth-first search."""
