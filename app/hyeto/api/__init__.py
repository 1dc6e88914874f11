"""The HTTP app: the routes that all features share, authentication, middleware and errors."""
