"""Warnings about the pulse models and the daily model."""
