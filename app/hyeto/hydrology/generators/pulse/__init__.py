"""Rectangular-pulse models: storms are clusters of cells, each of constant intensity."""

from hyeto.hydrology.generators.pulse.bartlett_lewis import BartlettLewis
from hyeto.hydrology.generators.pulse.neyman_scott import NeymanScott

__all__ = ["BartlettLewis", "NeymanScott"]
