"""The precedence graph."""
