"""A study's request and result."""

from typing import Annotated

from pydantic import Field

from hyeto.core.fields import (
    EXAMPLE_ID,
    Durations,
    KeepFlagged,
    RecordVersion,
    Reference,
    Seed,
    TablePeriods,
    with_examples,
)
from hyeto.core.periods import Frequency
from hyeto.core.values import Month, Value
from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.event_set import EventMethod
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.frequency.below_step import BelowStepOptions
from hyeto.hydrology.frequency.inputs import ObservedShare, PriorShape
from hyeto.hydrology.frequency.methods import Method
from hyeto.hydrology.frequency.periods import UsualPeriods
from hyeto.hydrology.frequency.table import RETURN_PERIODS_YEARS
from hyeto.hydrology.generators.registry import Kind
from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.hydrology.series import COMPLETE_SHARE


class StudyRequest(BelowStepOptions, UsualPeriods):
    """Run the whole chain: events, patterns, a model, a DDF table and design storms."""

    model_config = with_examples({"gauge_id": EXAMPLE_ID})

    gauge_id: Reference
    """The id of the gauge whose record is studied."""
    record_version: RecordVersion = None
    event_method: EventMethod | None = None
    """The method that separates events. The default is rain_cluster for a daily record, unless
    `events` is given, and otherwise dry_gap."""
    events: EventRule = EventRule()
    """What separates storms, and which of them count as events."""
    days: DayRule = DayRule()
    """How days are defined for rain runs, rain clusters and the daily_cluster model."""
    patterns: PatternOptions = PatternOptions()
    """How the storms are grouped into patterns."""
    model_kind: Kind | None = None
    """The kind of model. The default is the kind that suits the record's step."""
    method: Method = "recommended"
    """The method of the DDF table."""
    durations_minutes: Durations | None = None
    """The durations of the table. The default depends on the record's step."""
    return_periods_years: TablePeriods = RETURN_PERIODS_YEARS
    """With `ari`, the default has 1 year too."""
    frequency: Frequency = "aep"
    """What the return periods of the table and of the storms mean. With `aep` each is one over the
    annual exceedance probability. With `ari` it is the mean time between exceedances, counting
    every storm, from 1/12 of a year."""
    fixed_interval_correction: bool = True
    """Raise maxima from fixed steps to those of a sliding window, by Weiss's factor."""
    year_start_month: Month = 1
    """The month in which a year starts. 10 gives water years from October."""
    min_observed_share: ObservedShare = COMPLETE_SHARE
    """A year gives annual maxima if at least this share of it is observed."""
    prior_shape: PriorShape | None = None
    """The region's GEV shape, which the recommended method uses in place of the worldwide one."""
    storm_durations_minutes: Annotated[Durations, Field(max_length=12)] | None = None
    """A design storm is made for each of these durations, at each of the storms' return periods.
    The default reaches from the record's step to 24 hours, or to 5 days for a daily record."""
    storm_return_periods_years: Annotated[TablePeriods, Field(max_length=12)] | None = None
    """The return periods of the design storms. The default is 10 and 100, if the table reaches
    them."""
    keep_flagged: KeepFlagged = None
    seed: Seed = None


class ResolvedStudyRequest(StudyRequest):
    record_version: int
    event_method: EventMethod
    durations_minutes: list[int]
    storm_durations_minutes: list[int]
    storm_return_periods_years: list[float]


class StudyResult(Value):
    event_set_id: str
    """The id of the event set."""
    classification_id: str
    """If the record has too few storms to classify, this job has failed, and says why."""
    model_id: str
    """If the model could not be fitted and the table does not use it, this job has failed."""
    ddf_table_id: str
    """The id of the DDF table."""
    design_storm_ids: list[str]
    """The ids of the design storms, ordered by duration and then by return period."""
    pattern_ensemble_id: str | None = None
    """A design storm job with ten patterns for each of the table's durations within the storms'
    range. Route them all, and take the mean peak at the critical duration."""
