"""Forewarn: Bayesian decision support for counter-terrorism analysts."""
