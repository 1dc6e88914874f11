"""Agencies' temporal patterns and ARR Data Hub files, stored for design storms."""

from hyeto.feature import Feature
from hyeto.features.pattern_sets.export import pattern_sheets
from hyeto.features.pattern_sets.job import PATTERN_READING, PATTERN_SETS, stored_file
from hyeto.features.pattern_sets.plots import PLOTS

__all__ = ["PATTERN_SETS", "stored_file"]

FEATURE = Feature(
    __name__, PATTERN_SETS, PLOTS, pattern_sheets, posted=False, products=[PATTERN_READING]
)
