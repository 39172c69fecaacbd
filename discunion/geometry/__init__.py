"""Exact geometry of a union of discs, on the regular triangulation of their centres."""
