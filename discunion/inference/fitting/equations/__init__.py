"""Estimating equations: their integrals, their solutions and the errors of those."""
