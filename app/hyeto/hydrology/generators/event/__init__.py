"""The storm-event model of Wu, Tung and Yang (2006)."""
