"""Warnings about stochastic models, their simulations and validations."""
