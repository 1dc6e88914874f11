"""Design floods, from design storms or from a simulation."""

from hyeto.feature import Feature
from hyeto.features.runoff.job import RUNOFF
from hyeto.features.runoff.plots import PLOTS

FEATURE = Feature(__name__, RUNOFF, PLOTS)
