"""Products, results and comparisons as CSV files and workbooks."""
