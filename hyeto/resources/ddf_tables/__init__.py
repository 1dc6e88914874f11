"""Depth-duration-frequency tables."""
