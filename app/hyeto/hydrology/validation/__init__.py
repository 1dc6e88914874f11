"""The split-sample test: fit a method to some years of a record, and score it on the others."""
