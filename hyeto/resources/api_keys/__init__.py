"""Keys to the service."""
