"""Huff's (1967) quartile curves, from a gauge's own events."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.patterns.shapes import Shapes

PARTS = 20
"""Each storm's duration is divided into this many equal parts."""

_MIN_STORMS = 5
_MIN_SIMILAR_STORMS = 60


def huff_storm(shapes: Shapes, target: Target, quartile: int | None, percent: float) -> Hyetograph:
    """Return the storm that follows a Huff curve of the given quartile, or of the commonest one.

    A storm's quartile is the quarter of its duration that has the most rain. At each time,
    `percent` of the quartile's storms have a larger cumulative share than the curve. Only storms
    within a factor of two of the target's duration are used, if there are at least 60 of them.
    """
    similar = np.abs(np.log2(shapes.duration_minutes / target.duration_minutes)) <= 1
    ordinates = (
        shapes.ordinates[similar] if similar.sum() >= _MIN_SIMILAR_STORMS else shapes.ordinates
    )
    quartiles = ordinates.reshape(-1, 4, PARTS // 4).sum(axis=2).round(9).argmax(axis=1) + 1
    counts = np.bincount(quartiles, minlength=5)
    quartile = quartile or int(counts.argmax())
    if counts[quartile] < _MIN_STORMS:
        raise Refusal(
            f"Only {counts[quartile]} storms are of that quartile; a curve needs {_MIN_STORMS}.",
            "Use another quartile, or a longer record.",
            field="quartile",
        )
    curve = np.quantile(ordinates[quartiles == quartile].cumsum(axis=1), 1 - percent / 100, axis=0)
    return target.shaped(
        f"Huff quartile {quartile}, {percent:g} %",
        np.diff(curve, prepend=0).clip(0),
        probability=counts[quartile] / counts.sum(),
    )
