"""The split-sample test: fit to some years, and judge by the others."""
