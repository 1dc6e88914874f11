"""Warnings about design storms."""
