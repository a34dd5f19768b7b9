"""Cells to a mapping. Every guess only fills in what the options leave open."""
