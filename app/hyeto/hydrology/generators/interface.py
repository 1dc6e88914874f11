"""The interface of a rainfall model. Simulations, DDF tables and validations need only this."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.seasons import season_of
from hyeto.hydrology.series import Series, WetSteps, month_start
from hyeto.hydrology.windows import coarsen


def minutes_since_year_one(months: IntArray) -> IntArray:
    """Return the minute at which each month starts. Both count from January of year 1."""
    origin = np.array([-12 * 1969])  # `month_start` counts months from January 1970.
    return month_start(months + origin) - month_start(origin)


@dataclass(frozen=True)
class Span:
    """Whole years of the simulated calendar, which is Gregorian and starts at year 1."""

    first_year: int
    years: int
    start_month: int = 1

    @cached_property
    def months(self) -> IntArray:
        """Each month of the span and the month after it, counted from January of year 1."""
        return 12 * (self.first_year - 1) + self.start_month - 1 + np.arange(12 * self.years + 1)

    @cached_property
    def edges_minutes(self) -> IntArray:
        """The start of each of `months`, in minutes since 1 January of year 1."""
        return minutes_since_year_one(self.months)

    def season_runs(self, seasons: list[list[int]]) -> tuple[IntArray, IntArray]:
        """Cut the span into runs, which are unbroken stretches of one season.

        Return each run's position in `seasons`, and the edges of the runs in minutes.
        """
        season = season_of(self.months[:-1], seasons)
        first = np.flatnonzero(np.diff(season, prepend=-1))
        return season[first], self.edges_minutes[np.append(first, season.size)]


@dataclass(frozen=True)
class Fit:
    """The result of fitting a model to a record."""

    model: "Model"
    options: Value
    """The options that were given, with the choices that the fit made filled in."""
    diagnostics: Value
    warnings: list[ResultWarning]


class Model(Value):
    """A rainfall model. Its fields are its parameters, so it is stored and posted as JSON."""

    kind: ClassVar[str]
    options_type: ClassVar[type[Value]]
    """The options of a fit. Every field must have a default."""
    diagnostics_type: ClassVar[type[Value]]
    format_version: ClassVar[int] = 1
    all_rain: ClassVar[bool]
    """True if a simulation holds all the rain, and false if it holds only the larger storms."""
    error_factor: ClassVar[float] = 1.0
    """The error of a fitted model's design depths, as a multiple of `short_record_error`. It is set
    by refitting the kind to its own simulations, in the `model_intervals` benchmark."""

    @classmethod
    @abstractmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        """Fit the model to a record, or raise a `Refusal` that says why that cannot be done."""

    @property
    @abstractmethod
    def native_step_minutes(self) -> int | None:
        """The only step at which `simulate` works, or None if it works at any step."""

    @abstractmethod
    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        """Return the rain in mm of the storms that begin in the span.

        Steps are counted from 1 January of year 1. Rain may run up to a year past the span's end,
        and the simulation adds it to the years that follow.
        """

    def prepare_record(self, series: Series, options: Value) -> Series:
        """Return the record in the form in which it can be compared with a simulation.

        By default, a record with a finer step than the model's is summed to the model's step.
        Override this if the options of the fit say how to sum it, such as when a day begins.
        """
        factor = (self.native_step_minutes or 0) // series.step_minutes
        return coarsen(series, factor) if factor > 1 else series

    def warnings(self) -> list[ResultWarning]:
        """Return the warnings about the parameters themselves, whether fitted or posted."""
        return []

    def check_simulation_cost(self, step_minutes: int) -> Self:
        """Return the model, or raise a `Refusal` if it is too slow to simulate at this step."""
        return self
