"""The boundary, the power cells and polygons, from a union that is built."""
