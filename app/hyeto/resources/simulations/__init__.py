"""Long synthetic series and their annual maxima."""
