"""Finds the table: its sheet, its header and its edges."""
