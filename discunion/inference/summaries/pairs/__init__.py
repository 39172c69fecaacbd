"""K, L and the pair correlation g: weighted sums over the close pairs of points."""
