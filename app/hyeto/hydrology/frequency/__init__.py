"""Depth, duration and frequency, from observed or simulated annual maxima."""
