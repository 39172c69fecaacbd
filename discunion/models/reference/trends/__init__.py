"""Log-linear trends: their terms, and their largest value in a window."""
