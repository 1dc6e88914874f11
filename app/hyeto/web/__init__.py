"""The pages' frame, their filters and the style of figures. Pages write only through /v1."""
