"""Warnings about runoff."""
