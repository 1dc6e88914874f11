"""Design floods, from design storms, a simulation or a record."""

from hyeto.feature import Feature
from hyeto.features.runoff.job import RUNOFF
from hyeto.features.runoff.plots import PLOTS

FEATURE = Feature(__name__, RUNOFF, PLOTS)
