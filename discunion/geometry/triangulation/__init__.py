"""The regular triangulation of the centres, which is dual to the power diagram."""
