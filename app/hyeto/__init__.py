"""Hyeto turns rain-gauge records into design rainfall."""

__version__ = "0.1.0"
