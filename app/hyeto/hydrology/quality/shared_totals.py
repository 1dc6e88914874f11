"""The check for totals of a longer time that were shared evenly among their steps.

A plateau is a run of wet steps of one depth. In real rain most plateaus last one step, and at most
one in k lasts a multiple of k steps. Where totals of k steps were shared, all of them do.
"""

from itertools import pairwise

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_TOTAL_MINUTES = np.array([10, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, MINUTES_PER_DAY])
_TOTAL_STEPS = np.array([2, 3, 5, 7])
_LEVEL = 1e-5
"""The chance that sound rain has such a run of plateaus, for each length that is tried."""
_MIN_STORMS = 4
_ROUNDING_MM = 1e-6


def shared_totals(series: Series) -> list[Finding]:
    """Return the periods in which every plateau lasts a multiple of the same number of steps."""
    step = series.step_minutes
    if not series.wet.index.size:
        return []
    widths = np.union1d(_TOTAL_STEPS, _TOTAL_MINUTES[_TOTAL_MINUTES % step == 0] // step)
    # A total of whole tips may be shared so that some steps get one tip more than the others.
    runs = [
        run
        for tolerance_mm in (_ROUNDING_MM, 1.5 * _tips_mm(series))
        for run in _runs(*_plateaus(series, tolerance_mm), widths[widths > 1], step)
    ]
    taken: list[tuple[int, int, int]] = []
    for first, stop, width in sorted(runs, key=lambda run: run[0] - run[1]):
        overlap = sum(max(min(stop, high) - max(first, low), 0) for low, high, _ in taken)
        if overlap < (stop - first) / 2:
            taken.append((first, stop, width))
    message = (
        "From {{start}}, for {days:,.0f} days, the depth changes only every {time}, as if totals "
        "of that time were shared among their steps."
    )
    return [
        finding(
            series,
            "shared_totals",
            first,
            stop,
            message.format(
                days=(stop - first) * step / MINUTES_PER_DAY, time=spell_duration(width * step)
            ),
            total_minutes=width * step,
        )
        for first, stop, width in taken
    ]


def _tips_mm(series: Series) -> FloatArray:
    """Return, for each wet step, the smallest depth of its year."""
    years = (series.wet.between(*year).depth_mm for year in pairwise(series.years().edges))
    return np.concatenate([np.full(year.size, year.min()) for year in years if year.size])


def _plateaus(series: Series, tolerance_mm: float | FloatArray) -> tuple[IntArray, IntArray]:
    """Return the first step and the length of each wet run that lies between two jumps in depth.

    A jump is a change of more than the tolerance. A change to or from a missing step is none.
    """
    index, depth_mm = series.wet.index, series.wet.depth_mm
    last = series.depth_mm.size - 1
    jumps_in, jumps_out = (
        np.abs(series.depth_mm[beside.clip(0, last)] - depth_mm) > tolerance_mm
        for beside in (index - 1, index + 1)
    )
    starts = np.flatnonzero(jumps_in | (np.diff(index, prepend=-2) > 1))
    lengths = np.diff(starts, append=index.size)
    is_whole = jumps_in[starts] & jumps_out[starts + lengths - 1]
    return index[starts[is_whole]], lengths[is_whole]


def _runs(
    starts: IntArray, lengths: IntArray, widths: IntArray, step_minutes: int
) -> list[tuple[int, int, int]]:
    """Return the first step, stop and width of each improbably long run of multiples of a width."""
    runs = []
    for width in widths.tolist() if lengths.size else []:
        edges = np.flatnonzero(np.diff(lengths % width == 0, prepend=False, append=False))
        lows, highs = edges[::2], edges[1::2]
        is_long = highs - lows >= np.log(lengths.size / _LEVEL) / np.log(width)
        for low, high in zip(lows[is_long], highs[is_long], strict=True):
            ends = starts[low:high] + lengths[low:high]
            breaks_minutes = (starts[low + 1 : high] - ends[:-1]) * step_minutes
            if np.count_nonzero(breaks_minutes >= MINUTES_PER_DAY) + 1 >= _MIN_STORMS:
                # The plateaus at the ends may belong to the run only by chance.
                margin = (high - low) // 5
                common = np.gcd.reduce(lengths[low + margin : high - margin])
                runs.append((int(starts[low]), int(ends[-1]), int(common)))
    return runs
