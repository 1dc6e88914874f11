"""How far a version of a record can be trusted."""
