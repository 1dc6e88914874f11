"""Design hyetographs: a depth spread over a duration. The entry point is in `storms`."""
