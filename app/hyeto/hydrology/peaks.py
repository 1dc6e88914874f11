"""The heaviest window of each storm."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.signal import find_peaks

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.series import MINUTES_PER_DAY


def storm_peaks(
    depth_mm: FloatArray, step_minutes: int, widths: Iterable[int]
) -> Iterator[tuple[IntArray, FloatArray]]:
    """For each width in steps, the windows' first steps and depths; a day apart is another storm.

    As with annual maxima, a window with a gap stands with the rain that was seen in it.
    """
    gap = -(-MINUTES_PER_DAY // step_minutes)
    # Whole micrometres add exactly, so equal windows tie and rounding makes no false peaks.
    total = np.append(0.0, np.nancumsum(np.rint(1000 * depth_mm)))
    for steps in widths:
        windows = np.pad(total[steps:] - total[:-steps], 1)
        found = find_peaks(windows, distance=steps + gap)[0]
        yield np.asarray(found - 1, dtype=np.int64), windows[found] / 1000
