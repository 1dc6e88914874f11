"""A DDF table's request and result."""

from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hyeto.core.fields import (
    EXAMPLE_ID,
    Durations,
    KeepFlagged,
    RecordVersion,
    Reference,
    Seed,
    TablePeriod,
    TablePeriods,
    Text,
    Version,
    with_examples,
)
from hyeto.core.periods import AskedFrequency, Frequency
from hyeto.core.values import DurationMinutes, LocalTime, Value
from hyeto.features.ddf_tables.posted_fields import TABLE_FIELDS, PostedFields, PostedRow
from hyeto.hydrology.adjustments.options import AdjustmentOptions
from hyeto.hydrology.frequency.below_step import BelowStepOptions
from hyeto.hydrology.frequency.comparison import TableComparison
from hyeto.hydrology.frequency.distributions import DistributionFit
from hyeto.hydrology.frequency.estimate import Interval
from hyeto.hydrology.frequency.inputs import FrequencyOptions
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.frequency.methods import Method
from hyeto.hydrology.frequency.periods import UsualPeriods
from hyeto.hydrology.frequency.regional import Pooling
from hyeto.hydrology.frequency.table import RETURN_PERIODS_YEARS, DdfTable
from hyeto.hydrology.generators.registry import Kind
from hyeto.hydrology.quality.findings import Finding
from hyeto.hydrology.series import to_datetime


class DdfRequest(AdjustmentOptions, BelowStepOptions, PostedFields, FrequencyOptions, UsualPeriods):
    """Estimate depths by duration and return period, from a gauge, a model or a simulation."""

    model_config = with_examples(
        {"gauge_id": EXAMPLE_ID},
        {"model_id": EXAMPLE_ID, "method": "simulated", "durations_minutes": [60, 360, 1440]},
    )

    gauge_id: Reference | None = None
    """The id of the gauge whose record gives the table."""
    record_version: RecordVersion = None
    model_id: Reference | None = None
    """The id of a model, which is simulated for the table."""
    simulation_id: Reference | None = None
    """The id of a simulation whose annual maxima give the table."""
    ddf_table_id: Reference | None = None
    """Make a copy of this table with `areal_reduction` or `climate`, or in another `frequency`.
    It has the same cells, unless `durations_minutes` or `return_periods_years` choose others within
    them."""
    method: Method | None = None
    """The default is `recommended` for a gauge, and `simulated` for a model or a simulation."""
    model_kind: Kind | None = None
    """The model to fit, if the method needs one and only a gauge is given."""
    durations_minutes: Durations | None = None
    """No duration may be shorter than the record's step, unless `extend_below_step` is true. The
    durations are sorted."""
    return_periods_years: TablePeriods = RETURN_PERIODS_YEARS
    """With `ari`, an estimated table's default has 1 year too, unless `arr2019` reduces it."""
    pool_gauge_ids: Annotated[list[Reference], Field(max_length=100)] = Field(default_factory=list)
    """Other gauges of the region, whose tails the recommended method pools with this one's."""
    pool_record_versions: Annotated[list[Version], Field(max_length=100)] = Field(
        default_factory=list
    )
    """The record version of each pooled gauge. The default is the latest."""
    pool_nearest: Annotated[int, Field(ge=1, le=100)] | None = None
    """Pool up to this many of the nearest suitable gauges, as `/v1/gauges/{id}/neighbours` lists
    them. They become the `pool_gauge_ids`, unless those are given."""
    depth_mm: Annotated[list[PostedRow], Field(max_length=50)] | None = None
    """Post a table of depths as [duration][period], instead of estimating one. If gauge_id is also
    given, the table is compared with that gauge's, and design storms take their patterns from it.
    """
    source: Text | None = None
    """Where a posted table comes from."""
    keep_flagged: KeepFlagged = None
    seed: Seed = None

    @model_validator(mode="before")
    @classmethod
    def _check_order(cls, given: Any) -> Any:
        """Refuse unsorted lists: they are sorted later, and would no longer match the posted
        depths.
        """
        if isinstance(given, dict) and any(given.get(name) is not None for name in TABLE_FIELDS):
            for name in ("durations_minutes", "return_periods_years"):
                with suppress(TypeError, OverflowError):
                    if any(float(a) >= float(b) for a, b in pairwise(given.get(name, []))):
                        raise ValueError(f"{name} must rise, as the posted depths do.")
        return given

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if self.ddf_table_id:
            return self
        self.check_posted_fields()
        if not (self.gauge_id or self.model_id or self.simulation_id or self.is_posted):
            raise ValueError(
                "Give gauge_id, model_id, simulation_id, ddf_table_id, depth_mm, values or formula."
            )
        estimated = (
            self.model_id
            or self.simulation_id
            or self.method
            or self.pool_gauge_ids
            or self.pool_nearest
        )
        if self.is_posted and (estimated or self.distribution or self.model_kind):
            raise ValueError(
                "A posted table takes no method, distribution, model, simulation or pool."
            )
        if self.is_posted and self.prior_shape is not None:
            raise ValueError("A posted table takes no prior_shape.")
        if self.is_posted and self.extend_below_step:
            raise ValueError("A posted table is extended by a storm's below_table instead.")
        if self.depth_mm == []:
            raise ValueError("depth_mm is empty.")
        if len(self.pool_record_versions) not in (0, len(self.pool_gauge_ids)):
            raise ValueError("pool_record_versions needs one version for each of pool_gauge_ids.")
        if self.simulation_id and (self.gauge_id or self.model_id):
            raise ValueError("simulation_id goes without gauge_id and model_id.")
        if self.simulation_id and self.method not in (None, "simulated"):
            raise ValueError("A simulation's table has the method simulated.")
        if self.model_kind and (self.model_id or self.simulation_id):
            raise ValueError("model_kind goes with gauge_id alone.")
        return self


class EstimatedDdfRequest(DdfRequest):
    method: Method
    durations_minutes: list[int]
    seed: int


class PostedDdfRequest(DdfRequest):
    method: None = None


class DerivedDdfRequest(DdfRequest):
    ddf_table_id: str
    durations_minutes: list[int]


ResolvedDdfRequest = DerivedDdfRequest | EstimatedDdfRequest | PostedDdfRequest


class ObservedMaxima(Value):
    """The annual maxima, without the fixed-interval correction. Each grid is [year][duration]."""

    years: list[int]
    """The years that gave annual maxima."""
    years_left_out: list[int]
    """These years have less than `min_observed_share` of their data, or have
    no rain in a rainy climate."""
    durations_minutes: list[int]
    """The durations of the maxima."""
    depth_mm: list[list[float]]
    """The greatest depth of each duration in each year."""
    start: list[list[LocalTime]]
    """When each maximum began."""

    @classmethod
    def of(cls, maxima: AnnualMaxima) -> "ObservedMaxima":
        return cls(
            years=maxima.years.tolist(),
            years_left_out=maxima.years_left_out.tolist(),
            durations_minutes=maxima.durations_minutes,
            depth_mm=maxima.depth_mm.tolist(),
            start=[list(map(to_datetime, row)) for row in maxima.start_minute],
        )


class DdfResult(DdfTable):
    method: str
    """How the depths were obtained."""
    model_id: str | None = None
    """The model that was simulated."""
    distribution: str | None = None
    """The distribution that was used for the annual maxima."""
    step_minutes: int | None = None
    """The step of the record or simulation."""
    estimated_durations_minutes: list[int] = Field(default_factory=list)
    """The rows under that step. They were not measured, but estimated by `extend_below_step`."""
    distribution_ranking: list[DistributionFit] = Field(default_factory=list)
    """How well each distribution fits the maxima, best first."""
    gev_shape: list[float] | None = None
    """The GEV's shape at each duration of whole steps. A positive shape is a heavy tail, which is
    the opposite of scipy's sign.
    """
    observed_maxima: ObservedMaxima | None = None
    """The record's annual maxima, if the table rests on a record."""
    pooling: Pooling | None = None
    """The gauges that were pooled, if any were."""
    gauge_comparison: TableComparison | None = None
    """A posted table beside its gauge's own, which is the other table."""
    not_compared: str | None = None
    """Why a posted table could not be compared with its gauge's own."""
    left_out: list[Finding] = Field(default_factory=list)
    """The flagged periods that were treated as missing. Of over 500, those with the most rain."""
    left_out_effect_percent: list[list[float]] | None = None
    """How much each depth would change if those periods were kept, as [duration][period]. It
    is null if they give no table, or if the table does not read the record but only a stored model.
    """


class DepthQuery(Value):
    duration_minutes: DurationMinutes
    """The duration, within the table's range."""
    return_period_years: TablePeriod
    """The return period, within the table's range."""
    frequency: AskedFrequency = None


class DesignDepth(DepthQuery):
    """The depth at one duration and return period, interpolated in a table."""

    frequency: Frequency
    """What the return period means."""
    depth_mm: float
    """The design depth."""
    intensity_mm_per_hour: float
    """The depth divided by the duration."""
    lower_mm: float | None
    """The lower bound of the depth, if the table has bounds."""
    upper_mm: float | None
    """The upper bound of the depth, if the table has bounds."""
    interval: Interval | None
    """What the lower and upper bounds mean."""
