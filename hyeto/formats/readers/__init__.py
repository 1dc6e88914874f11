"""One module for each layout, and what they share."""
