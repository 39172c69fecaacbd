"""Chains in discrete time, which change one point at a step."""
