"""Warnings about the quality of a record."""
