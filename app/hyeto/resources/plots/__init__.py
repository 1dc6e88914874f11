"""The plots of every result: which views it has, and the routes that draw them."""
