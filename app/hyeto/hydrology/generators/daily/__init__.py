"""The daily model: rain clusters, the dry runs between them, and the depth of each wet day."""
