from hyeto.core.values import Month, Value
from hyeto.hydrology.quality.report import Quality
from hyeto.resources.common.schemas import (
    EXAMPLE_ID,
    Durations,
    RecordVersion,
    Reference,
    with_examples,
)
from hyeto.resources.gauges.schemas import Record


class QualityRequest(Value):
    """Check a record: its completeness, its doubtful periods, and the maxima that rest on them."""

    model_config = with_examples({"gauge_id": EXAMPLE_ID})

    gauge_id: Reference
    record_version: RecordVersion = None
    durations_minutes: Durations | None = None
    """Of the annual maxima. By default, those of a DDF table."""
    year_start_month: Month = 1


class QualityResult(Quality):
    record: Record
