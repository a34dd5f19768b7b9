"""Relaxations that tell whether the operators left can do the tasks left."""
