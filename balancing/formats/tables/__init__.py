"""Cells and a mapping to a product. Nothing here guesses where a table is or what its rows and columns are."""
