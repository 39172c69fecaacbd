"""Exact signs and exact sums, from floats."""
