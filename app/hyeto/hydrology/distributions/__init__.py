"""Probability distributions for storms and patterns, and correlated draws from them."""
