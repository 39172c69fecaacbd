"""What the chains share: a population, its proposals and its random numbers."""
