"""Score a DDF table on years that were left out of its fit."""

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.table import Depths


class Scores(Value):
    """The scores of one table. A flat list has a mean over the durations for each return period."""

    depth_mm: list[list[float]]
    """These are the depths from the fitted years, as [duration][period]."""
    error_percent: list[list[float]]
    """This is the absolute error relative to a GEV distribution fitted to the whole record, as
    [duration][period]. It is equation 10 of Wu, Tung and Yang (2006)."""
    score: list[float]
    """This is the error (quantile loss) on the years left out, divided by the error of a GEV
    distribution fitted to the same years as the table. Lower is better."""
    exceeded: list[float]
    """This is the share of the years left out that exceed the depth. Ideally it is 1 / period."""
    covered: list[float]
    """This is the share of durations whose interval contains the whole record's GEV depth."""
    width: list[float]
    """This is the width of the interval divided by the depth."""


def quantile_loss(left_out: FloatArray, depth_mm: FloatArray, p: FloatArray) -> FloatArray:
    """Return the mean quantile (pinball) loss in mm, as [duration][period].

    For an annual maximum x and a depth q with the non-exceedance probability p, the loss is
    max(p (x - q), (p - 1) (x - q)). Its expected value is smallest at the true quantile.
    """
    error_mm = left_out[:, :, None] - depth_mm
    return np.asarray(np.maximum(p * error_mm, (p - 1) * error_mm).mean(axis=0))


def score_table(
    table: Depths, left_out: FloatArray, baseline_mm: FloatArray, whole_mm: FloatArray
) -> Scores:
    """Score a table on the annual maxima `left_out`, which are in mm as [year][duration].

    `baseline_mm` and `whole_mm` are GEV depths of the fitted years and of the whole record. Each
    duration's loss is divided by its mean annual maximum, so that all durations weigh the same.
    """
    p = 1 - 1 / np.array(table.return_periods_years)
    depth, lower, upper = map(np.array, (table.depth_mm, table.lower_mm, table.upper_mm))
    size = np.maximum(left_out.mean(axis=0), 1e-9)[:, None]
    loss, baseline = ((quantile_loss(left_out, d, p) / size).mean(0) for d in (depth, baseline_mm))
    return Scores(
        depth_mm=table.depth_mm,
        error_percent=(100 * np.abs(depth / np.maximum(whole_mm, 1e-9) - 1)).tolist(),
        score=(loss / np.maximum(baseline, 1e-12)).tolist(),
        exceeded=(left_out[:, :, None] > depth).mean(axis=(0, 1)).tolist(),
        covered=((lower <= whole_mm) & (whole_mm <= upper)).mean(axis=0).tolist(),
        width=((upper - lower) / np.maximum(depth, 1e-9)).mean(axis=0).tolist(),
    )
