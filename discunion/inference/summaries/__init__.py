"""Curves that describe a pattern."""
