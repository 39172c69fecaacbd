"""Gibbs processes: their parameters, and their conditional intensities in compiled form."""
