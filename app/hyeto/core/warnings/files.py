"""Warnings about reading a file and adding it to a record."""
