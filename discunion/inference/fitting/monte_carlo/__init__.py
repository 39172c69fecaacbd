"""The likelihood, from the statistics of simulated patterns."""
