"""What all computed resources share, written once."""
