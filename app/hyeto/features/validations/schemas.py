"""A validation's request and result."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hyeto.core.fields import (
    EXAMPLE_ID,
    Durations,
    KeepFlagged,
    RecordVersion,
    Reference,
    ReturnPeriods,
    Seed,
    with_examples,
)
from hyeto.core.values import MAX_SIMULATED_YEARS, Month, Value
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.frequency.distributions import Distribution
from hyeto.hydrology.frequency.inputs import ObservedShare
from hyeto.hydrology.frequency.methods import Method
from hyeto.hydrology.generators.registry import Kind
from hyeto.hydrology.series import COMPLETE_SHARE
from hyeto.hydrology.validation.experiment import Rank, Split, Window


class ValidationRequest(Value):
    """Fit each method to some of a gauge's years, and score it on the others."""

    model_config = with_examples({"gauge_id": EXAMPLE_ID})

    gauge_id: Reference | None = None
    """The id of the gauge whose record is split."""
    record_version: RecordVersion = None
    model_id: Reference | None = None
    """Test this model's kind with its options. By default, the model's own gauge is used."""
    methods: Annotated[list[Method], Field(min_length=1, max_length=4)] = Field(
        default=["recommended", "annual_maxima", "augmented", "simulated"]
    )
    """The DDF methods to test."""
    model_kinds: Annotated[list[Kind], Field(max_length=8)] | None = None
    """The kinds of model for the augmented and simulated methods. The default is the kind that
    suits the record."""
    fitted_years: (
        Annotated[list[Annotated[int, Field(ge=5, le=1000)]], Field(min_length=1, max_length=5)]
        | None
    ) = None
    """The numbers of years to fit to. The default is those of 20, 50 and 80 that leave 15 years for
    scoring, or else about half the record."""
    windows: Annotated[list[Window], Field(min_length=1, max_length=2)] = Field(default=["first"])
    """Which years to fit to: the record's first years (as published), its last years, or both."""
    durations_minutes: Durations | None = None
    """The durations at which the methods are scored."""
    return_periods_years: ReturnPeriods = Field(default=[2.0, 10.0, 25.0, 50.0, 100.0])
    """The return periods at which the methods are scored."""
    distribution: Distribution | None = None
    """The distribution that every method uses, except the recommended method."""
    events: EventRule = EventRule()
    """What counts as a storm in the storm statistics."""
    year_start_month: Month = 1
    """The month in which a year starts. 10 gives water years from October."""
    min_observed_share: ObservedShare = COMPLETE_SHARE
    """A year gives annual maxima if at least this share of it is observed."""
    simulated_years: Annotated[int, Field(ge=10, le=MAX_SIMULATED_YEARS)] = 5000
    """The number of years that are simulated for the `simulated` method."""
    replicates: Annotated[int, Field(ge=10, le=200)] = 50
    """How many times the fitted years are extended with simulated ones."""
    keep_flagged: KeepFlagged = None
    seed: Seed = None

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if not (self.gauge_id or self.model_id):
            raise ValueError("Give gauge_id or model_id.")
        return self


class ResolvedValidationRequest(ValidationRequest):
    gauge_id: str
    record_version: int
    durations_minutes: list[int]
    model_kinds: list[Kind]


class ValidationResult(Value):
    durations_minutes: list[int]
    """The durations at which the methods were scored."""
    return_periods_years: list[float]
    """The return periods at which the methods were scored."""
    years: int
    """The number of years that gave annual maxima."""
    whole_record_depth_mm: list[list[float]]
    """The depths of a GEV fitted to all years. No depth here has the fixed-interval correction."""
    ranking: list[Rank]
    """The ranking of the methods, best first."""
    splits: list[Split]
    """The results of each division of the record."""
