"""Rain gauges and the versions of their records."""
