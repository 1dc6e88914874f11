"""Quality checks of one gauge's record. They flag doubtful periods and never change the record.

The rules and their thresholds are this project's own, except where a source is named.
"""
