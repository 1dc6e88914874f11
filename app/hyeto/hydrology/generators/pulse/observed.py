"""The statistics of a record or a simulation, from the time windows that have no missing step."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.pulse.moments import MEAN, statistics_of
from hyeto.hydrology.series import Series, WetSteps

WINDOWS, WET, DEPTH, SQUARE, CUBE, PAIRS, PAIR_SUM, PAIR_PRODUCT = range(8)
"""The positions on the last axis of `MonthlySums.sums`.

The first five are the number of windows, the number of wet windows, and the sums of depth, depth^2
and depth^3. The last three are the number of pairs of consecutive windows, and the sums of x + y
and of x y over the pairs' depths x and y.
"""


@dataclass(frozen=True)
class MonthlySums:
    """Sums over the windows of each month. Adding them gives the statistics of any season."""

    month: IntArray
    """The index of each month, counted from zero at any January."""
    scales_minutes: IntArray
    observed_minutes: FloatArray
    depth_mm: FloatArray
    sums: FloatArray
    """The sums, indexed by month, scale and kind of sum."""

    def within(self, months: list[int]) -> "MonthlySums":
        """Return the sums of the observed months that have these calendar numbers, 1 to 12."""
        keep = np.isin(self.month % 12 + 1, months) & (self.observed_minutes > 0)
        return MonthlySums(
            self.month[keep],
            self.scales_minutes,
            self.observed_minutes[keep],
            self.depth_mm[keep],
            self.sums[keep],
        )

    def statistics(self) -> FloatArray:
        """Return the statistics of all the months together, indexed by scale and statistic."""
        return self._pooled(lambda values: values.sum(axis=0))

    def standard_errors(self) -> FloatArray:
        """Return the jackknife standard errors of `statistics`.

        standard error = sqrt((n - 1) * variance of the n estimates that each omit one month)
        """
        leave_one_out = self._pooled(lambda values: values.sum(axis=0) - values)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.sqrt((self.month.size - 1) * leave_one_out.var(axis=0)))

    def _pooled(self, add_up: Callable[[FloatArray], FloatArray]) -> FloatArray:
        sums = np.moveaxis(add_up(self.sums), -1, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            wet, mean, square, cube = sums[[WET, DEPTH, SQUARE, CUBE]] / sums[WINDOWS]
            covariance = (sums[PAIR_PRODUCT] - mean * sums[PAIR_SUM]) / sums[PAIRS] + mean**2
            third = cube - 3 * mean * square + 2 * mean**3
            mm_per_minute = add_up(self.depth_mm) / add_up(self.observed_minutes)
        moments = np.stack([mean, square - mean**2, covariance, third, 1 - wet], axis=-1)
        statistics = statistics_of(moments)
        # The mean does not need complete windows, so it includes the rain next to a gap.
        statistics[..., MEAN] = mm_per_minute[..., None] * self.scales_minutes
        return statistics


def record_sums(series: Series, scales_minutes: IntArray) -> MonthlySums:
    """Return a record's monthly sums, for windows that are aligned with the gauge's clock."""
    months = series.months()
    first = series.start_minute // series.step_minutes
    before = np.arange(months.edges[0], 0)
    after = np.arange(series.depth_mm.size, months.edges[-1])
    return monthly_sums(
        WetSteps(series.wet.index + first, series.wet.depth_mm),
        missing=np.concatenate([before, series.missing, after]) + first,
        month=months.month,
        edges=months.edges + first,
        step_minutes=series.step_minutes,
        scales_minutes=scales_minutes,
    )


def monthly_sums(
    rain: WetSteps,
    *,
    missing: IntArray,
    month: IntArray,
    edges: IntArray,
    step_minutes: int,
    scales_minutes: IntArray,
) -> MonthlySums:
    """Return the sums over the complete windows that lie wholly within one month.

    `missing` holds the missing steps. `edges` holds the first step of each month, and the step
    after the last month.
    """
    observed_steps = np.diff(edges) - np.diff(np.searchsorted(missing, edges))
    sums = [_sums_at(int(scale) // step_minutes, rain, missing, edges) for scale in scales_minutes]
    return MonthlySums(
        month,
        scales_minutes,
        observed_steps * float(step_minutes),
        _totals(rain.depth_mm, np.searchsorted(rain.index, edges)),
        np.stack(sums, axis=1),
    )


def _totals(values: FloatArray, cuts: IntArray) -> FloatArray:
    """Return the sums of `values` between consecutive cuts."""
    totals = np.add.reduceat(np.append(values, 0.0), cuts)[:-1]
    return np.where(np.diff(cuts) > 0, totals, 0.0)


def _sums_at(steps: int, rain: WetSteps, missing: IntArray, edges: IntArray) -> FloatArray:
    """Return the sums for windows of this many steps, indexed by month and kind of sum.

    Only wet and incomplete windows are visited, so dry windows take no time.
    """
    window, depth = rain.index, rain.depth_mm
    if steps > 1:
        window = window // steps
        starts = np.flatnonzero(np.diff(window, prepend=window[:1] - 1))
        window, depth = window[starts], np.add.reduceat(depth, starts)
    bounds = edges // steps
    incomplete = np.union1d(missing // steps, bounds[edges % steps > 0])
    # A window is not paired with the next if either is incomplete or a month ends between them.
    unpaired = np.unique(np.concatenate([incomplete, incomplete - 1, bounds - 1]))

    def count_without(excluded: IntArray) -> IntArray:
        return np.diff(bounds) - np.diff(np.searchsorted(excluded, bounds))

    def zeroed(values: FloatArray, excluded: IntArray) -> FloatArray:
        kept = np.append(values, 0.0)
        kept[_positions_in(window, excluded)] = 0.0
        return kept[:-1]

    depth = zeroed(depth, incomplete)
    as_first, as_second = zeroed(depth, unpaired), zeroed(depth, unpaired + 1)
    product = np.zeros(depth.size)
    product[:-1] = as_first[:-1] * depth[1:] * (np.diff(window) == 1)

    cuts = np.searchsorted(window, bounds)
    sums = np.empty((bounds.size - 1, 8))
    sums[:, WINDOWS] = count_without(incomplete)
    sums[:, WET] = _totals(np.sign(depth), cuts)
    sums[:, DEPTH] = _totals(depth, cuts)
    sums[:, SQUARE] = _totals(depth * depth, cuts)
    sums[:, CUBE] = _totals(depth * depth * depth, cuts)
    sums[:, PAIRS] = count_without(unpaired)
    sums[:, PAIR_SUM] = _totals(as_first + as_second, cuts)
    sums[:, PAIR_PRODUCT] = _totals(product, cuts)
    return sums


def _positions_in(ordered: IntArray, values: IntArray) -> IntArray:
    """Return the positions in the sorted array `ordered` of those `values` that are in it."""
    left = np.searchsorted(ordered, values)
    return left[np.searchsorted(ordered, values, side="right") > left]
