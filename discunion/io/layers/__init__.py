"""Shapes for maps and drawings."""
