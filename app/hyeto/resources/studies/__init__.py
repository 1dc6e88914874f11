"""The whole chain, from a record to design storms."""
