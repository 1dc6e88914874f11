"""Split-sample tests of the DDF methods at one gauge."""

from hyeto.feature import Feature
from hyeto.features.validations.job import VALIDATIONS
from hyeto.features.validations.plots import PLOTS

__all__ = ["VALIDATIONS"]

FEATURE = Feature(__name__, VALIDATIONS, PLOTS)
