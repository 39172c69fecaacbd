"""Fast compilation and fast code, by way of private parts of numba."""
