"""Pictures, each drawn on a matplotlib axes."""
