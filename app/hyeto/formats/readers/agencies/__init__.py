"""One module for each agency or logger whose conventions are not in its files."""
