"""A depth-duration-frequency (DDF) table: how it is built, checked and interpolated."""

import numpy as np
from pydantic import Field
from scipy.optimize import minimize_scalar

from hyeto.core.errors import Refusal
from hyeto.core.periods import (
    MIN_AEP_PERIOD_YEARS,
    TYPED_YEARS,
    Frequency,
    convert_period,
    to_aep,
    to_ari,
)
from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.tables import ORDER_RESTORED
from hyeto.hydrology.adjustments.applied import Adjustment
from hyeto.hydrology.arrays import FloatArray, ceil_div
from hyeto.hydrology.frequency.estimate import Estimate, Interval

RETURN_PERIODS_YEARS = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0]

_SUB_DAILY_MINUTES = [5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 4320]
_DAILY_MINUTES = [1440 * days for days in (1, 2, 3, 5, 7, 10)]
_TINY_MM = 1e-6
_SAME_VARIATE = 0.006
"""ARIs that differ by this share have the same depth, to about 0.2 %."""


def usual_durations(step_minutes: int) -> list[int]:
    """Return the default durations in minutes for a record with this step."""
    durations = _DAILY_MINUTES if step_minutes == 1440 else _SUB_DAILY_MINUTES
    whole = [minutes for minutes in durations if minutes % step_minutes == 0]
    return whole or [step_minutes * count for count in (1, 2, 3, 6, 12, 24)]


def measured_durations(durations_minutes: list[int], step_minutes: int) -> list[int]:
    """Return the durations in minutes at which maxima are measured to estimate the given ones.

    They are the whole numbers of steps just below and just above each given duration.
    """
    if min(durations_minutes) < step_minutes:
        raise Refusal(
            f"A duration of {spell_duration(min(durations_minutes))} is shorter than the step of "
            f"{spell_duration(step_minutes)}, so nothing is known of it.",
            f"Ask for {spell_duration(step_minutes)} or more, or use a finer record.",
            field="durations_minutes",
        )
    below = {minutes // step_minutes for minutes in durations_minutes}
    above = {ceil_div(minutes, step_minutes) for minutes in durations_minutes}
    return [step_minutes * count for count in sorted(below | above)]


def fixed_interval_factors(
    durations_minutes: list[int], step_minutes: int, *, corrected: bool = True
) -> FloatArray:
    """Return, for each duration, the ratio of true maxima to those measured in fixed steps.

    For a duration of n steps it is n / (n - 0.125) (Weiss 1964), or 1 if `corrected` is false.
    """
    steps = np.array(durations_minutes) / step_minutes
    return np.asarray(steps / (steps - 0.125)) if corrected else np.ones(steps.size)


class IdfFormula(Value):
    """intensity_mm_per_hour = a T^m / (duration_minutes + b_minutes)^n, with T as in the table."""

    a: float
    """The coefficient."""
    m: float
    """The exponent of the return period."""
    b_minutes: float
    """The time that is added to the duration."""
    n: float
    """The exponent of the duration."""
    largest_error: float
    """The largest relative error against the table. The formula holds only within the table."""
    shortest_period_years: float | None = None
    """If given, the formula and its error hold from this period on. No power of T follows both the
    frequent and the rare depths."""


class Depths(Value):
    """Design depths and their bounds. Each grid is indexed [duration][period]."""

    durations_minutes: list[int]
    """The durations of the rows."""
    return_periods_years: list[float]
    """The return periods of the columns."""
    frequency: Frequency = "aep"
    """What a return period means. With `aep` it is one over the annual exceedance probability. With
    `ari` it is the mean time between exceedances, counting every storm."""
    depth_mm: list[list[float]]
    """The design depths."""
    lower_mm: list[list[float]] | None
    """The lower bound of each depth, if the table has bounds."""
    upper_mm: list[list[float]] | None
    """The upper bound of each depth, if the table has bounds."""
    interval: Interval | None
    """What the lower and upper bounds mean."""
    adjustments: list[Adjustment] = Field(default_factory=list)
    """The factors for area and climate that the depths and bounds include."""

    def variates(self, periods_years: list[float] | None = None) -> FloatArray:
        """Return Gumbel's variate, ln(ARI), of the table's periods or of others like them."""
        periods = periods_years or self.return_periods_years
        return np.log([to_ari(period, self.frequency) for period in periods])

    def in_frequency(self, frequency: Frequency) -> "Depths":
        """Return the same depths, with their periods written in this convention."""
        periods = [convert_period(p, self.frequency, frequency) for p in self.return_periods_years]
        return Depths.based_on(self, frequency=frequency, return_periods_years=periods)

    def typed_period(self, period_years: float) -> float:
        """Return the table's own period for one that is meant to be it.

        A year or less is typed to a few digits. Just beyond the table, 1.58 stands for 1 EY, and an
        ARI of 100 years for an AEP of 1 %.
        """
        own = self.return_periods_years
        if period_years <= 1:
            return next((p for p in own if abs(p - period_years) < TYPED_YEARS), period_years)
        nearest = min(max(period_years, own[0]), own[-1])
        is_same = abs(np.diff(self.variates([nearest, period_years]))[0]) < _SAME_VARIATE
        return nearest if is_same else period_years

    def read(self, grid: list[list[float]], duration_minutes: float, period_years: float) -> float:
        """Interpolate one of the table's grids, in mm. A point outside the table is refused.

        Depth is linear in Gumbel's variate between periods, and a power law between durations.
        """
        period_years = self.typed_period(period_years)
        convention = " as ARIs" if self.frequency == "ari" else " as 1/AEP"
        for name, value, known, unit in (
            ("duration_minutes", duration_minutes, self.durations_minutes, ""),
            ("return_period_years", period_years, self.return_periods_years, convention),
        ):
            if not known[0] <= value <= known[-1]:
                raise Refusal(
                    f"{name} is {value:g}, but the table runs from {known[0]:g} to "
                    f"{known[-1]:g}{unit}.",
                    "Stay within the table, or make one that reaches so far.",
                    field=name,
                )
        variates = self.variates([period_years, *self.return_periods_years])
        column = np.array([np.interp(variates[0], variates[1:], row) for row in grid])
        depth_mm = interpolate_depths(column[:, None], self.durations_minutes, [duration_minutes])
        return float(depth_mm[0, 0])

    def change_percent_since(self, before: "Depths") -> FloatArray:
        """Return each depth's change, in percent, from that of a table with the same cells.

        A frequent depth may be zero in a dry climate, so it counts as at least 1 mm.
        """
        least_mm = np.where((self.variates() < 0) & (self.frequency == "ari"), 1, 1e-3)
        old, new = np.maximum([before.depth_mm, self.depth_mm], least_mm)
        return np.asarray((100 * (new / old - 1)).round(3))

    def depth_at(self, duration_minutes: float, period_years: float) -> float:
        """Return the design depth in mm at any duration and return period within the table."""
        return self.read(self.depth_mm, duration_minutes, period_years)


class DdfTable(Depths):
    """Design depths, with the intensities and other figures that follow from them."""

    annual_exceedance_probabilities: list[float]
    """For each return period, the chance of an exceedance in any one year."""
    partial_duration_ari_years: list[float]
    """The mean time between exceedances, counting every storm: AEP = 1 - exp(-1 / ARI)."""
    intensity_mm_per_hour: list[list[float]]
    """Each depth divided by its duration, as [duration][period]."""
    fixed_interval_factors: list[float]
    """These are already applied to each duration. They are 1 if the correction is off."""
    idf_formula: IdfFormula | None
    """A formula that was fitted to the intensities, if one could be."""

    @classmethod
    def of(cls, depths: Depths, factors: list[float] | None = None) -> "DdfTable":
        """Complete a table from its depths, and any fixed-interval factors that they include."""
        durations = np.array(depths.durations_minutes)
        periods, frequency = depths.return_periods_years, depths.frequency
        intensity = np.array(depths.depth_mm) * 60 / durations[:, None]
        return cls(
            **dict(depths),
            annual_exceedance_probabilities=[to_aep(period, frequency) for period in periods],
            partial_duration_ari_years=[to_ari(period, frequency) for period in periods],
            intensity_mm_per_hour=intensity.round(3).tolist(),
            fixed_interval_factors=factors or [1.0] * durations.size,
            idf_formula=_idf_formula(depths, intensity),
        )


def _idf_formula(depths: Depths, intensity: FloatArray) -> IdfFormula | None:
    """Fit the formula, without the columns under 1 EY if the table has such and two others."""
    durations, periods = np.array(depths.durations_minutes), np.array(depths.return_periods_years)
    rare = depths.variates() > -TYPED_YEARS
    if periods[0] >= MIN_AEP_PERIOD_YEARS or rare.all() or rare.sum() < 2:
        return fit_idf(durations, periods, intensity)
    formula = fit_idf(durations, periods[rare], intensity[:, rare])
    return formula and formula.replace(shortest_period_years=periods[rare][0])


def interpolate_depths(
    grid: FloatArray, known: list[int], wanted: list[int] | list[float]
) -> FloatArray:
    """Interpolate a grid's rows from `known` to `wanted` durations, linearly on log-log axes."""
    logs = np.log(np.maximum(grid, _TINY_MM))
    rows = np.exp([np.interp(np.log(wanted), np.log(known), column) for column in logs.T]).T
    exact = np.isin(wanted, known)
    rows[exact] = grid[np.searchsorted(known, np.array(wanted)[exact])]
    return np.asarray(rows)


def restore_order(grid: FloatArray) -> FloatArray:
    """Raise each depth to the largest at any shorter duration or return period.

    Raising the longer one, instead of lowering the shorter one, errs on the safe side for design.
    """
    return np.maximum.accumulate(np.maximum.accumulate(np.maximum(grid, 0), axis=0), axis=1)


def build_table(
    estimate: Estimate,
    durations_minutes: list[int],
    periods_years: list[float],
    step_minutes: int,
    corrected: bool,
    frequency: Frequency = "aep",
) -> tuple[DdfTable, list[ResultWarning]]:
    """Make a table from an estimate at the `measured_durations`, and return it with any warning.

    The depths get the fixed-interval correction if `corrected` is true. They are then put in order,
    interpolated to the requested durations, and rounded to 0.001 mm.
    """
    measured = measured_durations(durations_minutes, step_minutes)
    factors = fixed_interval_factors(measured, step_minutes, corrected=corrected)[:, None]
    depth = restore_order(estimate.depth_mm * factors)
    lower = np.minimum(restore_order(estimate.lower_mm * factors), depth)
    upper = np.maximum(restore_order(estimate.upper_mm * factors), depth)
    depth_mm, lower_mm, upper_mm = (
        interpolate_depths(grid, measured, durations_minutes).round(3).tolist()
        for grid in (depth, lower, upper)
    )
    depths = Depths(
        durations_minutes=durations_minutes,
        return_periods_years=periods_years,
        frequency=frequency,
        depth_mm=depth_mm,
        lower_mm=lower_mm,
        upper_mm=upper_mm,
        interval=estimate.interval,
    )
    raised = (depth > 1.02 * np.maximum(estimate.depth_mm, 0) * factors + _TINY_MM).any(axis=1)
    rows = ", ".join(map(spell_duration, np.array(measured)[raised]))
    applied = interpolate_depths(factors, measured, durations_minutes)[:, 0].tolist()
    return DdfTable.of(depths, applied), [ORDER_RESTORED(rows=rows)] if rows else []


def fit_idf(durations: FloatArray, periods: FloatArray, intensity: FloatArray) -> IdfFormula | None:
    """Fit i = a T^m / (d + b)^n by least squares on the logarithms of the intensities.

    Durations d are in minutes, periods T in years, and intensities i in mm/h, indexed
    [duration][period]. Return None if the table cannot determine the four parameters.
    """
    if durations.size < 3 or periods.size < 2 or intensity.min() <= 0:
        return None
    duration, period = (axis.ravel() for axis in np.meshgrid(durations, periods, indexing="ij"))
    logs = np.log(intensity).ravel()

    def solve(offset: float) -> tuple[FloatArray, FloatArray]:
        terms = np.column_stack([np.ones(logs.size), np.log(period), -np.log(duration + offset)])
        weights = np.linalg.lstsq(terms, logs)[0]
        return weights, terms @ weights - logs

    best = minimize_scalar(lambda b: (solve(b)[1] ** 2).sum(), bounds=(0, float(durations[-1])))
    (log_a, m, n), errors = solve(float(best.x))
    if log_a > 50:
        return None
    return IdfFormula(
        a=np.exp(log_a), m=m, b_minutes=best.x, n=n, largest_error=np.abs(np.expm1(errors)).max()
    )
