"""The general reader: from a grid of cells to rows with a time and a value."""
