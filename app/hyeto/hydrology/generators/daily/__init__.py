"""The daily model: rain clusters, the dry runs between them, and each day's rain."""
