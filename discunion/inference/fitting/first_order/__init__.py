"""Weights on what an item has by itself, its place and its radius, which no potential traces."""
