"""Statistics of a record, or of a simulation, from the windows that have no gap."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.pulse.moments import MEAN, statistics_of
from hyeto.hydrology.series import Series, WetSteps

WINDOWS, WET, DEPTH, SQUARE, CUBE, PAIRS, PAIR_SUM, PAIR_PRODUCT = range(8)
"""The kinds of sum: over windows, and over pairs of neighbouring windows."""


@dataclass(frozen=True)
class MonthlySums:
    """Sums over the windows of each month, which add up over any group of months."""

    month: IntArray
    """Counted from any January as zero."""
    scales_minutes: IntArray
    observed_minutes: FloatArray
    depth_mm: FloatArray
    sums: FloatArray
    """By month, scale and kind of sum."""

    def within(self, months: list[int]) -> "MonthlySums":
        """The observed months that have these numbers."""
        keep = np.isin(self.month % 12 + 1, months) & (self.observed_minutes > 0)
        return MonthlySums(
            self.month[keep],
            self.scales_minutes,
            self.observed_minutes[keep],
            self.depth_mm[keep],
            self.sums[keep],
        )

    def statistics(self) -> FloatArray:
        """By scale and statistic, over all the months together."""
        return self._pooled(lambda values: values.sum(axis=0))

    def standard_errors(self) -> FloatArray:
        """The errors of `statistics` by the jackknife, leaving out one month at a time."""
        without_each = self._pooled(lambda values: values.sum(axis=0) - values)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.sqrt((self.month.size - 1) * without_each.var(axis=0)))

    def _pooled(self, add_up: Callable[[FloatArray], FloatArray]) -> FloatArray:
        sums = np.moveaxis(add_up(self.sums), -1, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            wet, mean, square, cube = sums[[WET, DEPTH, SQUARE, CUBE]] / sums[WINDOWS]
            covariance = (sums[PAIR_PRODUCT] - mean * sums[PAIR_SUM]) / sums[PAIRS] + mean**2
            third = cube - 3 * mean * square + 2 * mean**3
            mm_per_minute = add_up(self.depth_mm) / add_up(self.observed_minutes)
        moments = np.stack([mean, square - mean**2, covariance, third, 1 - wet], axis=-1)
        statistics = statistics_of(moments)
        # The mean needs no whole windows, so it keeps the rain that fell next to a gap.
        statistics[..., MEAN] = mm_per_minute[..., None] * self.scales_minutes
        return statistics


def record_sums(series: Series, scales_minutes: IntArray) -> MonthlySums:
    """Sums over a record, in windows that are aligned with the gauge's clock."""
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
    """Sums over the windows that lie wholly within a month; `edges` are the months' steps."""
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
    """The sums of `values` between consecutive cuts."""
    totals = np.add.reduceat(np.append(values, 0.0), cuts)[:-1]
    return np.where(np.diff(cuts) > 0, totals, 0.0)


def _sums_at(steps: int, rain: WetSteps, missing: IntArray, edges: IntArray) -> FloatArray:
    """Only wet and spoilt windows are visited, so the cost does not grow with the dry ones."""
    window, depth = rain.index, rain.depth_mm
    if steps > 1:
        window = window // steps
        starts = np.flatnonzero(np.diff(window, prepend=window[:1] - 1))
        window, depth = window[starts], np.add.reduceat(depth, starts)
    bounds = edges // steps
    spoilt = np.union1d(missing // steps, bounds[edges % steps > 0])
    # A window cannot pair with the next if either is spoilt, or if a month ends between them.
    unpaired = np.unique(np.concatenate([spoilt, spoilt - 1, bounds - 1]))

    def count_without(excluded: IntArray) -> IntArray:
        return np.diff(bounds) - np.diff(np.searchsorted(excluded, bounds))

    def zeroed(values: FloatArray, excluded: IntArray) -> FloatArray:
        kept = np.append(values, 0.0)
        kept[_places(window, excluded)] = 0.0
        return kept[:-1]

    depth = zeroed(depth, spoilt)
    as_first, as_second = zeroed(depth, unpaired), zeroed(depth, unpaired + 1)
    product = np.zeros(depth.size)
    product[:-1] = as_first[:-1] * depth[1:] * (np.diff(window) == 1)

    cuts = np.searchsorted(window, bounds)
    sums = np.empty((bounds.size - 1, 8))
    sums[:, WINDOWS] = count_without(spoilt)
    sums[:, WET] = _totals(np.sign(depth), cuts)
    sums[:, DEPTH] = _totals(depth, cuts)
    sums[:, SQUARE] = _totals(depth * depth, cuts)
    sums[:, CUBE] = _totals(depth * depth * depth, cuts)
    sums[:, PAIRS] = count_without(unpaired)
    sums[:, PAIR_SUM] = _totals(as_first + as_second, cuts)
    sums[:, PAIR_PRODUCT] = _totals(product, cuts)
    return sums


def _places(rising: IntArray, values: IntArray) -> IntArray:
    """Where in `rising` those of the values are that it holds."""
    left = np.searchsorted(rising, values)
    return left[np.searchsorted(rising, values, side="right") > left]
