"""Design depth against duration at one return period, with any factors for area and climate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.fields import ReturnPeriod
from hyeto.core.periods import spell_period
from hyeto.core.values import DurationMinutes, Value
from hyeto.hydrology.adjustments.areal import ArealReduction
from hyeto.hydrology.adjustments.climate import Climate
from hyeto.hydrology.adjustments.options import AdjustmentOptions, covered_cells
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.design_storms.hyetograph import Target
from hyeto.hydrology.frequency.table import Depths, usual_durations
from hyeto.hydrology.series import Series
from hyeto.hydrology.windows import window_maxima

BelowTable = Literal["steady", "power_law", "extended"]

_MIN_FACTOR = 1e-9
"""This stands for a factor that is not positive, in a burst that no storm is built from."""


class Uplift(Value):
    """A change to the design depth at one duration, to allow for climate change."""

    duration_minutes: DurationMinutes
    """The duration at which the change applies."""
    percent: Annotated[float, Field(ge=-50, le=200)]
    """The change of the depth. A positive value raises it."""


class StormAdjustmentOptions(AdjustmentOptions):
    """The fields that give a storm its factors for area and climate."""

    depth_return_period_years: ReturnPeriod | None = None
    """The return period of `depth_mm`, if its factors depend on one, as those of `arr2019` do."""


class StormFactorOptions(StormAdjustmentOptions):
    """The same fields, with the uplift."""

    uplift: list[Uplift] = Field(default_factory=list)


def uplift_percent(uplifts: list[Uplift], duration_minutes: float) -> float:
    """Return the uplift in percent at a duration.

    It is linear in the logarithm of duration between the given uplifts, and constant beyond them.
    """
    if not uplifts:
        return 0.0
    durations, percents = np.array(sorted((u.duration_minutes, u.percent) for u in uplifts)).T
    return float(np.interp(np.log(duration_minutes), np.log(durations), percents))


@dataclass(frozen=True)
class DepthCurve:
    """A table's depths at one return period, with the factors and the uplifts applied."""

    table: Depths
    period_years: float
    uplifts: list[Uplift]
    record_ratios: dict[int, float] = field(default_factory=dict)
    """Depths at durations in minutes below the table's first, as shares of the first's depth."""
    factors: list[ArealReduction | Climate] = field(default_factory=list)
    """The factors to apply, beyond those that the table includes."""
    areal_minutes: int | None = None
    """If this is given, every burst has the areal factor of this duration, and not its own."""
    estimated_below_minutes: int = 0
    """The ratios under this duration come from `extended_curve`, and not from a record."""

    @property
    def durations_minutes(self) -> list[int]:
        """The durations at which the depth is known, from the record and then from the table."""
        return [*self.record_ratios, *self.table.durations_minutes]

    @property
    def shortest_minutes(self) -> int:
        """The shortest duration at which the depth is known."""
        return self.durations_minutes[0]

    def target(self, duration_minutes: int, step_minutes: int) -> Target:
        """Return the size of the design storm of this duration."""
        percent = uplift_percent(self.uplifts, duration_minutes)
        if (depth_mm := self._depth_mm(duration_minutes)) <= 0:
            raise Refusal(
                f"The table's {spell_period(self.period_years, self.table.frequency)} depth is 0.",
                "Ask for a longer return period.",
                field="return_period_years",
            )
        return Target(duration_minutes, step_minutes, depth_mm, self.period_years, percent)

    def nested_minutes(self, target: Target) -> list[int]:
        """Return the shorter known durations that are whole steps, then the storm's own."""
        step, durations = target.step_minutes, self.durations_minutes
        inside = [d for d in durations if d < target.duration_minutes and d % step == 0]
        return [*inside, target.duration_minutes]

    def depths_mm(
        self, minutes: FloatArray, target: Target, below_table: BelowTable = "power_law"
    ) -> FloatArray:
        """Return the design depths in mm at any durations up to the storm's own.

        Below the shortest known duration the rain is steady, or else the power law between the
        first two durations is extended. With only one duration it is always steady.
        """
        knots = [d for d in self.durations_minutes if d < target.duration_minutes]
        depths = np.array([*self._known_mm[: len(knots)], target.depth_mm])
        knots.append(target.duration_minutes)
        depths = np.minimum(np.maximum.accumulate(depths), target.depth_mm).clip(1e-9)
        logs = np.log(np.maximum(minutes, 1e-300))
        exponent = 1 if below_table == "steady" else self._first_exponent()
        below = np.minimum(logs - np.log(knots[0]), 0) * exponent
        values = np.exp(np.interp(logs, np.log(knots), np.log(depths)) + below)
        return np.where(minutes > 0, values, 0)

    @cached_property
    def _known_mm(self) -> list[float]:
        """The depths at the known durations, as far as they can be worked out without a zone."""
        areas = [settings for settings in self.factors if isinstance(settings, ArealReduction)]
        known = (d for d in self.durations_minutes if not any(a.lacks_zone(d) for a in areas))
        return [self._depth_mm(minutes) for minutes in known]

    def _first_exponent(self) -> float:
        if len(self._known_mm) < 2:
            return 1
        (rise,) = np.diff(np.log(np.maximum(self._known_mm[:2], 1e-9)))
        return float(
            np.clip(rise / np.log(self.durations_minutes[1] / self.shortest_minutes), 0.2, 1)
        )

    def product_mm(self, minutes: int) -> float:
        """Return the table's depth times the factors, without the uplift."""
        first = self.table.durations_minutes[0]
        depth_mm = self.table.depth_at(max(minutes, first), self.period_years)
        if minutes in self.record_ratios:
            # The ratios are those of rain at a point today, so the table's factors change them.
            included = [a.settings for a in self.table.adjustments if a.settings]
            change = self._factor(included, minutes) / self._factor(included, first)
            depth_mm *= self.record_ratios[minutes] * change
        return depth_mm * self._factor(self.factors, minutes)

    def adjusted_mm(self, minutes: int) -> float:
        """Return the product, raised to any at a shorter duration or period, as a table's is."""
        shorter = (depth_mm for row, depth_mm in self._rows_mm.items() if row <= minutes)
        return max(self.product_mm(minutes), max(shorter, default=0))

    @cached_property
    def _rows_mm(self) -> dict[int, float]:
        """The largest product in each of the table's rows, at the periods up to the curve's."""
        if not self.factors:
            return {}
        table, area = self.table, self.factors[0]
        rows = table.durations_minutes
        periods = [period for period in table.return_periods_years if period < self.period_years]
        periods.append(self.period_years)
        if isinstance(area, ArealReduction):
            rows = [minutes for minutes in rows if not area.lacks_zone(minutes)]
            rows, periods = covered_cells(area, rows, periods, table.frequency)
        return {
            row: max(table.depth_at(row, p) * self._factor(self.factors, row, p) for p in periods)
            for row in rows
        }

    def _factor(
        self, factors: Iterable[ArealReduction | Climate], minutes: int, period_years: float = 0
    ) -> float:
        cell = minutes, period_years or self.period_years, self.table.frequency
        return math.prod(max(settings.factor(*cell), _MIN_FACTOR) for settings in factors)

    def _depth_mm(self, minutes: int) -> float:
        depth_mm = self.adjusted_mm(minutes)
        if self.areal_minutes:
            every = [*self.factors, *(a.settings for a in self.table.adjustments)]
            areas = [settings for settings in every if isinstance(settings, ArealReduction)]
            change = self._factor(areas, self.areal_minutes) / self._factor(areas, minutes)
            depth_mm = self.product_mm(minutes) * change
        return depth_mm * (1 + uplift_percent(self.uplifts, minutes) / 100)


def record_ratios(
    records: Iterable[Series], step_minutes: int, first_minutes: int
) -> dict[int, float]:
    """Return the depths at durations from the step up to a table's first, as shares of the first's.

    Each is the records' mean annual maximum at that duration, divided by that at the first
    duration. This assumes that the ratio is the same at every return period.
    """
    shorter = sorted(
        {step_minutes, *(d for d in usual_durations(step_minutes) if d < first_minutes)}
    )
    minutes, totals_mm = np.array([*shorter, first_minutes]), np.zeros(len(shorter) + 1)
    for series in records:
        edges, steps = series.years().edges, np.maximum(minutes / series.step_minutes, 1)
        widths = np.unique([np.floor(steps), np.ceil(steps)]).astype(np.int64)
        maxima_mm, _ = window_maxima(series.wet, edges[:-1], edges[1:], widths)
        totals_mm += np.interp(steps, widths, maxima_mm.sum(axis=0))
    if not totals_mm[-1]:
        return {}
    return dict(zip(shorter, (totals_mm[:-1] / totals_mm[-1]).tolist(), strict=True))
