"""A period is excluded from a record, or restored to it, as a new version."""
