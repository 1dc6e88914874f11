"""All work, of any kind."""
