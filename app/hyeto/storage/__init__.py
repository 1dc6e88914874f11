"""Tables, sessions and the stores for arrays."""
