"""Design hyetographs."""
