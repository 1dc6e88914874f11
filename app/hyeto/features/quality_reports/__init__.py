"""How far a version of a record can be trusted."""

from hyeto.feature import Feature
from hyeto.features.gauges import RECORD_PLOTS
from hyeto.features.quality_reports.job import QUALITY_REPORTS

FEATURE = Feature(__name__, QUALITY_REPORTS, RECORD_PLOTS)
