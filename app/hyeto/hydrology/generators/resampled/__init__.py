"""Observed storms, scaled to a random severity.

It keeps the frame of the storm-event model (a Poisson count, a size, a pattern) and mends three
faults: storms keep the gauge's own step, take in the rain around their bursts, and are chosen by
how severe they are at any duration, not by their depth.
"""
