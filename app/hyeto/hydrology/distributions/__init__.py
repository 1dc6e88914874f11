"""Probability laws, and how correlated ones are joined."""
