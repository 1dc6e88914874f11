"""From rows with a time and a value to a regular series."""
