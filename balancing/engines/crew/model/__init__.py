"""A problem with a crew as arrays, and the way back to a plan."""
