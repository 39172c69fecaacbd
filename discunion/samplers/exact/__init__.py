"""Exact samplers, a file for each method. `method` says what such a file provides."""
