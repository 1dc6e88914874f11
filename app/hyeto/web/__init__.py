"""The built-in pages and a study's report. Pages only read: their script writes through /v1."""
