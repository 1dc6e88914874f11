"""Quality checks of one gauge's record. They flag doubtful periods and never change what is stored.

The rules and their thresholds are this project's own, except where a source is named.
"""
