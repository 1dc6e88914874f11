"""A file becomes a new version of a gauge's record."""
