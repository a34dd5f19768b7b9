"""The search over stations, each with an operator and a load, one layer of states at a time."""
