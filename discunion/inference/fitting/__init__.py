"""The estimators that return a `Fit`, and their standard errors."""
