"""Discs laid over many plots or over each other, and the gaps that they leave."""
