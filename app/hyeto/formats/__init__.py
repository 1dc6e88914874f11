"""Reading the files of rain gauges."""
