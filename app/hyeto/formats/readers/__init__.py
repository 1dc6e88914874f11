"""Gauge files as they come. `read.read_file` is the way in."""
