"""Temporal patterns of storms (Wu, Yang and Tung 2006)."""
