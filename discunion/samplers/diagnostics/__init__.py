"""Whether a chain can be trusted."""
