"""Design hyetographs: a depth spread over a duration."""
