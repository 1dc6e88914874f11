"""Stochastic rainfall models behind one interface, and their simulation."""
