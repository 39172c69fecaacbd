"""The two kinds of interaction: between neighbours on a grid, and through the whole union."""
