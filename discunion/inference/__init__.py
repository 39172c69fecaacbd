"""Summary functions and estimators."""
