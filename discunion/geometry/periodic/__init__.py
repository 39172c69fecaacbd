"""The union on a torus, by copies of the discs near the seam in the planar engine."""
