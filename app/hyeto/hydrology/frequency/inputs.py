"""What a frequency method is given: options, and a record or a model to estimate from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.periods import Frequency
from hyeto.core.values import MAX_SIMULATED_YEARS, Month, Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.distributions import Distribution
from hyeto.hydrology.frequency.intervals import IntervalMethod
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, MINUTES_PER_YEAR, Series

ObservedShare = Annotated[float, Field(ge=0.3, le=1)]
PriorShape = Annotated[float, Field(ge=-0.3, le=0.45)]

_RAIN_YEARS = (100, 1000)
_RAIN_STEPS = 20_000_000
"""Storms are counted in so many simulated steps, if that is within those numbers of years."""


class FrequencyOptions(Value):
    """The choices in a frequency analysis. Some defaults depend on the method."""

    frequency: Frequency = "aep"
    """What a return period means. With `aep` it is one over the annual exceedance probability. With
    `ari` it is the mean time between exceedances, counting every storm, from 1/12 of a year."""
    distribution: Distribution | None = None
    """The default is `gev`, or `empirical` for the simulated method. `best` takes the best fit."""
    interval: IntervalMethod = "bootstrap"
    """How the bounds are found when a distribution is fitted to one sample of maxima."""
    parameter_uncertainty: bool | None = None
    """Whether the bounds of the simulated and augmented methods include the uncertainty of the
    model's parameters. The default is true. False gives the noise of the simulation alone."""
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] = 0.9
    """The confidence level of the bounds."""
    fixed_interval_correction: bool = True
    """Raise maxima from fixed steps to those of a sliding window, by Weiss's factor."""
    year_start_month: Month = 1
    """The month in which a year starts. 10 gives water years from October."""
    min_observed_share: ObservedShare = COMPLETE_SHARE
    """A year gives annual maxima if at least this share of it is observed."""
    prior_shape: PriorShape | None = None
    """The region's GEV shape, which the recommended method uses in place of the worldwide one.
    A positive shape is a heavy tail."""
    simulated_years: Annotated[int, Field(ge=1, le=MAX_SIMULATED_YEARS)] | None = None
    """The default is 10,000. For `augmented` these years are added to each record, and the
    default is 80, as published."""
    replicates: Annotated[int, Field(ge=10, le=1000)] = 50
    """How many augmented records are made."""


class FilledOptions(FrequencyOptions):
    """The options with a method's defaults filled in."""

    distribution: Distribution
    parameter_uncertainty: bool
    simulated_years: int
    """This is 0 for a method that uses no model."""


@dataclass(frozen=True)
class Sources:
    """The data that a table is estimated from. A method needs `series`, `simulate` or both."""

    step_minutes: int
    series: Series | None = None
    simulate: Callable[[list[int], int], FloatArray] | None = None
    """Given durations and a number of years, return annual maxima in mm, as [year][duration]."""
    gauge_id: str = ""
    neighbours: Iterable[tuple[str, Series]] = ()
    """The ids and records of the gauges to pool with. They are read one at a time."""
    real_years: float | None = None
    """If the record or the simulation was generated, the measured years that it rests on."""
    donor_years: float | None = None
    """If the record was disaggregated, the measured years behind its short depths."""
    donor_below_minutes: int = MINUTES_PER_DAY
    """The donor shaped the depths under this duration."""
    model_error_factor: float = 1.0
    """The `error_factor` of the kind of model that is simulated."""
    simulate_rain: Callable[[int], Iterable[FloatArray]] | None = None
    """Given a number of years, yield the depth in mm of their every step, in blocks of years."""
    storms_only: bool = False
    """Whether the record, or else the simulation, was generated without the lesser storms."""


@dataclass(frozen=True)
class MethodInputs:
    """The argument of every method's estimating function."""

    sources: Sources
    durations_minutes: list[int]
    """Each duration is a whole number of steps."""
    p: FloatArray
    """The non-exceedance probability 1 - AEP of each return period."""
    options: FilledOptions
    rng: np.random.Generator
    with_bounds: bool = True
    """If false, only the depths are wanted, and a method may give them as the bounds too."""

    @property
    def series(self) -> Series:
        """The gauge's record."""
        if self.sources.series is None:
            raise Refusal("This method needs a record.", "Give a gauge.", field="method")
        return self.sources.series

    @cached_property
    def maxima(self) -> AnnualMaxima:
        """The record's annual maxima."""
        return annual_maxima(
            self.series,
            self.durations_minutes,
            self.options.year_start_month,
            self.options.min_observed_share,
        )

    def simulate(self, years: int) -> FloatArray:
        """Return the model's annual maxima in mm, indexed [year][duration]."""
        if self.sources.simulate is None:
            raise Refusal("This method needs a model.", "Give a model.", field="method")
        return self.sources.simulate(self.durations_minutes, years)

    def simulate_rain(self) -> Iterable[FloatArray]:
        """Return the rain of the first simulated years: enough for frequent depths."""
        if self.sources.simulate_rain is None:
            raise Refusal("This method needs a model.", "Give a model.", field="method")
        years = np.clip(_RAIN_STEPS * self.sources.step_minutes / MINUTES_PER_YEAR, *_RAIN_YEARS)
        return self.sources.simulate_rain(min(int(years), self.options.simulated_years))
