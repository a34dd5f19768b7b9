"""All that builds on numba, and the bit sets that its kernels share."""
