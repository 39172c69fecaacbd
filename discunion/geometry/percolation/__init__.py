"""Whether a union winds round a torus or crosses a rectangle."""
