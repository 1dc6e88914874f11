"""Storm events: how a record is cut into them, and which of them count."""
