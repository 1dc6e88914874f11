"""Warnings about events, patterns and disaggregation."""
