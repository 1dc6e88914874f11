"""The storm events of one gauge or many."""
