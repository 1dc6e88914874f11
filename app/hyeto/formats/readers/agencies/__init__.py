"""Readers for the agencies and programs whose files do not state their own conventions."""
