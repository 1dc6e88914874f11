"""Splitting daily depths into shorter steps. Start at `fragments.disaggregate`.

The shapes within a day come from the donor: a recording gauge with a similar climate.
"""
