"""A quality report's request and result."""

from hyeto.core.fields import EXAMPLE_ID, Durations, RecordVersion, Reference, with_examples
from hyeto.core.values import Month, Value
from hyeto.features.gauges import Record
from hyeto.hydrology.quality.report import Quality


class QualityRequest(Value):
    """Check a record: its completeness, its doubtful periods, and the maxima that rest on them."""

    model_config = with_examples({"gauge_id": EXAMPLE_ID})

    gauge_id: Reference
    """The id of the gauge whose record is checked."""
    record_version: RecordVersion = None
    durations_minutes: Durations | None = None
    """The durations of the annual maxima. The default is the same as for a DDF table."""
    year_start_month: Month = 1
    """The month in which a year starts. 10 gives water years from October."""


class ResolvedQualityRequest(QualityRequest):
    record_version: int
    durations_minutes: list[int]


class QualityResult(Quality):
    record: Record
    """The version of the record that was checked."""
