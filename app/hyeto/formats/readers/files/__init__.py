"""From bytes to text, or to a grid of cells."""
