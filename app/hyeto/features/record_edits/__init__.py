"""A period is excluded from a record, or restored to it, as a new version."""

from hyeto.feature import Feature
from hyeto.features.gauges import RECORD_PLOTS
from hyeto.features.record_edits.job import RECORD_EDITS
from hyeto.features.record_edits.taking_back import NO_VERSION_MADE, take_back

__all__ = ["NO_VERSION_MADE", "take_back"]

FEATURE = Feature(__name__, RECORD_EDITS, RECORD_PLOTS)
