"""Stochastic models: fitted, preset or posted."""
