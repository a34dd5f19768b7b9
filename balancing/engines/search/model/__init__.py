"""A problem as the search's kernels see it."""
