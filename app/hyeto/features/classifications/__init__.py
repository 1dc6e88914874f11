"""The temporal patterns of an event set."""

from hyeto.feature import Feature
from hyeto.features.classifications.export import pattern_sheets
from hyeto.features.classifications.job import CLASSIFICATIONS
from hyeto.features.classifications.plots import PLOTS
from hyeto.features.classifications.schemas import ClassificationRequest

__all__ = ["CLASSIFICATIONS", "ClassificationRequest"]

FEATURE = Feature(__name__, CLASSIFICATIONS, PLOTS, pattern_sheets)
