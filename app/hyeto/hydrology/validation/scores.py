"""How good a table is, judged by years that it did not see."""

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.table import Depths


class Scores(Value):
    """The lists go by return period, and are means over the durations."""

    depth_mm: list[list[float]]
    """From the fitted years, as [duration][period]."""
    error_percent: list[list[float]]
    """Against a GEV of the whole record: eq. 10 of Wu, Tung and Yang (2006)."""
    score: list[float]
    """Quantile loss on the years left out, over that of a GEV of the fitted years. Low is good."""
    exceeded: list[float]
    """The share of years left out that are above the depth; ideally one over the period."""
    covered: list[float]
    """How often the interval holds the whole record's GEV depth."""
    width: list[float]
    """Of the interval, over the depth."""


def quantile_loss(left_out: FloatArray, depth_mm: FloatArray, p: FloatArray) -> FloatArray:
    """The pinball loss, which the true quantile makes least; as [duration][period]."""
    miss = left_out[:, :, None] - depth_mm
    return np.asarray(np.maximum(p * miss, (p - 1) * miss).mean(axis=0))


def score_table(
    table: Depths, left_out: FloatArray, *, baseline_mm: FloatArray, whole_mm: FloatArray
) -> Scores:
    """`left_out` is [year][duration]. Each duration's loss is taken relative to its depths."""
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
