"""What a rainfall model offers, so that simulation, DDF tables and validation work on it."""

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


def minutes_since_year_one(months: IntArray) -> IntArray:
    """The start of each month, which is counted from January of year 1."""
    origin = np.array([-12 * 1969])
    return month_start(months + origin) - month_start(origin)


@dataclass(frozen=True)
class Span:
    """Whole years of the simulated calendar: Gregorian, from year 1, and without an end."""

    first_year: int
    years: int
    start_month: int = 1

    @cached_property
    def months(self) -> IntArray:
        """Each month of the span and the one after it, counted from January of year 1."""
        return 12 * (self.first_year - 1) + self.start_month - 1 + np.arange(12 * self.years + 1)

    @cached_property
    def edges_minutes(self) -> IntArray:
        """The start of each of `months`, in minutes since 1 January of year 1."""
        return minutes_since_year_one(self.months)

    def season_runs(self, seasons: list[list[int]]) -> tuple[IntArray, IntArray]:
        """Unbroken stretches of one season: the season of each, and their edges in minutes."""
        season = season_of(self.months[:-1], seasons)
        first = np.flatnonzero(np.diff(season, prepend=-1))
        return season[first], self.edges_minutes[np.append(first, season.size)]


@dataclass(frozen=True)
class Fit:
    model: "Model"
    options: Value
    """As given, with every choice that was left to the record filled in."""
    diagnostics: Value
    warnings: list[ResultWarning]
    series: Series | None = None
    """The record as the model saw it, if that was at another step."""


class Model(Value):
    """A rainfall model. Its fields are its parameters, so it is stored and posted as JSON."""

    kind: ClassVar[str]
    options_type: ClassVar[type[Value]]
    """How a fit can be steered. Every field has a default."""
    diagnostics_type: ClassVar[type[Value]]
    format_version: ClassVar[int] = 1

    all_rain: ClassVar[bool]
    """Whether a simulation holds all the rain, or only the larger storms."""

    @classmethod
    @abstractmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        """Fit to a record, or raise a `Refusal` that says why it cannot be done."""

    @property
    @abstractmethod
    def native_step_minutes(self) -> int | None:
        """The one step that `simulate` works at; None if it works at any."""

    @abstractmethod
    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        """The rain of the storms that begin in the span, in steps since 1 January of year 1.

        Rain may run up to a year past the span's end: the simulation adds it to what follows.
        """

    def warnings(self) -> list[ResultWarning]:
        """Doubts about the parameters themselves, whether they were fitted or posted."""
        return []

    def check_work(self, step_minutes: int) -> Self:
        """Refuse a step at which these parameters imply absurd work."""
        return self
