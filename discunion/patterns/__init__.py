"""Finite patterns of discs."""
