"""Runnable studies and benchmarks. They are not installed with the package."""
