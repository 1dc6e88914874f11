"""A design storm's request and result."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hyeto.core.errors import Refusal
from hyeto.core.fields import (
    EXAMPLE_ID,
    Durations,
    KeepFlagged,
    Reference,
    Seed,
    TablePeriod,
    TablePeriods,
    Text,
    with_examples,
)
from hyeto.core.periods import AskedFrequency, Frequency
from hyeto.core.values import DurationMinutes, Month, StepMinutes, Value, require_one
from hyeto.features.design_storms.prescribed import PrescribedFields
from hyeto.hydrology.adjustments.applied import Adjustment
from hyeto.hydrology.design_storms.data_hub import StormLosses
from hyeto.hydrology.design_storms.depth_curve import BelowTable, StormAdjustmentOptions, Uplift
from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.hydrology.design_storms.shapes import SHAPES, PatternsFrom, Shape
from hyeto.hydrology.quality.findings import Finding


class DesignStormRequest(StormAdjustmentOptions, PrescribedFields):
    """Spread a table's depths, or a given one, over time."""

    model_config = with_examples(
        {"ddf_table_id": EXAMPLE_ID, "duration_minutes": 360, "return_period_years": 100},
        {"model_id": EXAMPLE_ID, "depth_mm": 120, "duration_minutes": 720, "count": 10},
        {"depth_mm": 150, "duration_minutes": 1440, "shape": "nrcs_2"},
        {"ddf_table_id": EXAMPLE_ID, "pattern_set_id": EXAMPLE_ID, "return_period_years": 100},
        {
            "ddf_table_id": EXAMPLE_ID,
            "durations_minutes": [360, 1440],
            "return_periods_years": [10, 100],
            "shape": "chicago",
            "uplift": [{"duration_minutes": 60, "percent": 30}],
        },
    )

    ddf_table_id: Reference | None = None
    """The id of the table that gives the depths."""
    duration_minutes: DurationMinutes | None = None
    """The duration of the storm. For several, use `durations_minutes`."""
    durations_minutes: Durations | None = None
    """Storms are made for each of these durations, at each return period. With no duration, an
    NRCS shape lasts 24 hours, and a pattern set gives every duration that the table has too."""
    return_period_years: TablePeriod | None = None
    """The return period of the storm. For several, use `return_periods_years`."""
    return_periods_years: TablePeriods | None = None
    """Storms are made for each of these return periods."""
    frequency: AskedFrequency = None
    depth_mm: Annotated[float, Field(ge=0.001, le=100_000)] | None = None
    """The storm's total depth, in place of a return period."""
    classification_id: Reference | None = None
    """This classification's storms give the shape. The default is the table's gauge or model."""
    model_id: Reference | None = None
    """The id of a model whose storms give the shape."""
    gauge_id: Reference | None = None
    """The id of a gauge whose storms give the shape."""
    shape: Shape | None = None
    """The default is `alternating_block`, which agrees with the table at every duration. If the
    request has `depth_mm`, `pattern`, `month`, `patterns_from`, `count`, `classification_id` or
    `model_id`, it is `pattern_mean`, or `pattern_ensemble` if `count` is over 1. A `mass_curve`
    or a `pattern_set_id` implies its shape.
    """
    pattern: Text | None = None
    """The default is the likeliest pattern for such a storm. An ensemble mixes all the patterns by
    their probabilities. With an ARR pattern set, it is the `event_id` of the one pattern to use.
    """
    month: Month | None = None
    """Use the patterns' probabilities in this month's season, not in the whole year."""
    patterns_from: PatternsFrom | None = None
    """`bursts` takes the patterns of the wettest windows of the storm's own duration. `events`
    takes those of whole events, as Wu, Yang and Tung published them. The default is `bursts`,
    except for a classification of events, and for a `pattern` or `month` of an event model. Null in
    a stored pattern storm means `events`.
    """
    count: Annotated[int, Field(ge=1, le=1000)] | None = None
    """How many storms `pattern_ensemble` or `observed` makes for each duration and return period.
    The default is 10.
    """
    quartile: Annotated[int, Field(ge=1, le=4)] | None = None
    """The quartile of a `huff` storm. The default is the commonest. With an Atlas 14 pattern set,
    the default is the curve of all cases."""
    huff_percent: Annotated[float, Field(ge=5, le=95)] | None = None
    """The percentage of storms that are ahead of a Huff or Atlas 14 curve. The default is 50."""
    peak_position: Annotated[float, Field(ge=0, le=1)] | None = None
    """The time of the peak, as a share of the duration. The default is 0.5 for
    `alternating_block`, 0.375 for `chicago` and a third for `euler_2`.
    """
    below_table: BelowTable | None = None
    """How a nested storm fills steps that are shorter than both its table and its record reach.
    `steady` adds no peak. `extended` estimates bursts down to 5 minutes from the depths of 1 to 6
    hours, as `extend_below_step` does. `power_law` extends the table's first two rows. The default
    is `steady`; with `step_minutes` it is `extended` if the table allows, and else `power_law`.
    """
    uplift: Annotated[list[Uplift], Field(max_length=50)] = Field(default_factory=list)
    """An allowance for climate change. It is interpolated between durations, and a single entry
    applies to all durations.
    """
    step_minutes: StepMinutes | None = None
    """The default is the table's first duration for a nested shape, and the record's step for a
    shape made from bursts. A prescribed shape has its standard's step. Others get at least 12
    steps.
    """
    keep_flagged: KeepFlagged = None
    seed: Seed = None

    @property
    def durations(self) -> list[int]:
        single = [self.duration_minutes] if self.duration_minutes else []
        return self.durations_minutes or single

    @property
    def periods(self) -> list[float]:
        single = [self.return_period_years] if self.return_period_years else []
        return self.return_periods_years or single

    @property
    def asks_for_patterns(self) -> bool:
        """Whether a field is given that the default nested shape would have no use for."""
        choices = self.pattern, self.month, self.patterns_from, self.count
        return any((*choices, self.classification_id, self.model_id, self.depth_mm))

    @model_validator(mode="after")
    def _check_fields(self) -> Self:
        shape = SHAPES.get(self.shape or self.implied_shape or "")
        if self.durations or not (self.pattern_set_id or (shape and shape.own_minutes)):
            require_one(self, "duration_minutes", "durations_minutes")
        self.check_shape(self.shape)
        require_one(self, "return_period_years", "return_periods_years", "depth_mm")
        sources = sum(map(bool, (self.classification_id, self.model_id, self.gauge_id)))
        if self.periods and not self.ddf_table_id:
            raise ValueError("A return period needs a ddf_table_id.")
        if self.shape and SHAPES[self.shape].nested and not self.periods:
            raise ValueError(f"The {self.shape} shape needs a table and a return period.")
        if shape and shape.prescribed:
            if sources:
                raise ValueError(
                    f"The {shape.name} shape uses no local storms. Leave out classification_id, "
                    "model_id and gauge_id."
                )
        elif sources > 1 or not (sources or self.ddf_table_id):
            raise ValueError(
                "Give ddf_table_id, or one of classification_id, model_id and gauge_id, or a "
                "prescribed shape."
            )
        if self.step_minutes and any(minutes % self.step_minutes for minutes in self.durations):
            raise ValueError("Each duration must be a whole number of step_minutes.")
        if len({uplift.duration_minutes for uplift in self.uplift}) < len(self.uplift):
            raise ValueError("uplift names a duration twice.")
        return self


class ResolvedStormRequest(DesignStormRequest):
    shape: Shape
    step_minutes: int
    seed: int


class DesignStormResult(Value):
    step_minutes: int
    """The length of each step of the storms."""
    hyetographs: list[Hyetograph]
    """The storms are ordered by duration, then by return period, then by member."""
    frequency: Frequency = "aep"
    """What the storms' return periods mean."""
    adjustments: list[Adjustment] = Field(default_factory=list)
    """The factors for area and climate that the storms include, those of their table among them."""
    losses: StormLosses | None = None
    """The ARR Data Hub's losses, with its climate factors if the storms have a scenario. Runoff
    uses them with `use_storm_losses`, less each storm's `pre_burst_mm`."""
    left_out: list[Finding] = Field(default_factory=list)
    """The flagged periods that were treated as missing in the records that gave the shape. Of over
    500 at a gauge, those with the most rain. The table lists those that its depths left out."""

    def members(self, member: int | None) -> list[Hyetograph]:
        """The one storm at this position, or all of them."""
        if member is not None and member >= len(self.hyetographs):
            remedy = f"Use 0 to {len(self.hyetographs) - 1}."
            raise Refusal(f"There is no member {member}.", remedy, field="member")
        return self.hyetographs if member is None else [self.hyetographs[member]]
