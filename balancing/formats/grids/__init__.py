"""Bytes to cells: encodings, delimited text, workbooks and graphs."""
