"""Checks of a record. They flag what is doubtful, and never change it."""
