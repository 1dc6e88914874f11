"""Rain gauges and the versions of their records."""

from hyeto.feature import Feature
from hyeto.features.gauges.export import RECORD_EXPORT
from hyeto.features.gauges.neighbours import NeighbourQuery, nearest_suitable
from hyeto.features.gauges.plots import GAUGE_PLOT, RECORD_PLOTS, record_views
from hyeto.features.gauges.schemas import Gauge, NewGauge, Record
from hyeto.features.gauges.service import History, create_gauge, describe_gauge, history_of

__all__ = [
    "RECORD_PLOTS",
    "Gauge",
    "History",
    "NeighbourQuery",
    "NewGauge",
    "Record",
    "create_gauge",
    "describe_gauge",
    "history_of",
    "nearest_suitable",
]

FEATURE = Feature(
    __name__, template_globals={"record_views": record_views}, products=[GAUGE_PLOT, RECORD_EXPORT]
)
