"""Design floods, from design storms or from a simulation."""
