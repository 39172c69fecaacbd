"""What the models hand to samplers: named tuples of arrays, with compiled methods."""
