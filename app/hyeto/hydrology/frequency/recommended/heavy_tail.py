"""A test of whether the data have a heavier tail than the prior allows for."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.regions import HEAVY_TAIL
from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.frequency.recommended.parameters import GaugeParameters, smooth_over_durations
from hyeto.hydrology.series import MINUTES_PER_DAY

_USUAL_EXCESS = 0.07
"""The interval holds a tail whose shape is up to this much above the prior."""
_CRITICAL_SCORE = 0.46
"""About 2 % of simulated records, with shapes from 0.13 below the prior to 0.07 above, pass it."""
_HEAVY_EXCESS = 0.12
"""Sound gauges in stormy regions have shapes up to this much above the worldwide prior."""
_CRITICAL_HEAVY_SCORE = 1.0
_MIN_GAP = 0.05
"""A shape that is this much too low takes about a tenth off a 100-year depth."""


def heavy_tail_warnings(
    parameters: GaugeParameters, grid_minutes: IntArray, durations_minutes: list[int]
) -> Iterator[ResultWarning]:
    """Warn if the storms' shape is too far above the prior for chance.

    score = (storms' shape - prior - 0.07) * sqrt(years)

    The test is this project's own. It uses the storms because their shape is far less noisy than
    that of the maxima. There is one test, on the mean score from an hour to a day, whatever the
    table's durations. The warning names those at which the table has not followed the storms. It
    is a note unless the score is also over 1 with 0.12 in place of 0.07.
    """
    excess = parameters.storm_shape - parameters.prior_shape
    tested = (grid_minutes >= 60) & (grid_minutes <= max(MINUTES_PER_DAY, grid_minutes[0]))
    score, heavy_score = (
        ((excess - allowed) * np.sqrt(parameters.shape_years))[tested].mean()
        for allowed in (_USUAL_EXCESS, _HEAVY_EXCESS)
    )
    storm_shape, used = (
        np.interp(np.log(durations_minutes), np.log(grid_minutes), shape)
        for shape in (
            smooth_over_durations(parameters.storm_shape, grid_minutes, keep_slope=True),
            parameters.design_shape,
        )
    )
    heavy = storm_shape - used > _MIN_GAP
    if score > _CRITICAL_SCORE and heavy.any():
        yield HEAVY_TAIL(
            severity="check" if heavy_score > _CRITICAL_HEAVY_SCORE else "note",
            durations_minutes=compress(durations_minutes, heavy),
            shape=storm_shape[heavy].mean(),
            used=used[heavy].mean(),
        )
