"""What the text of a cell means: known words, units and times."""
