"""Fitting a model to an image, by matching summaries of it with those of simulated images."""
