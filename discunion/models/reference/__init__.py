"""The reference process: what a model would be without its interaction."""
