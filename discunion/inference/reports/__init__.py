"""What an analyst reports of a fit: maps, residuals, and comparisons between fits."""
