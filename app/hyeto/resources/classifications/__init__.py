"""The temporal patterns of an event set."""
