"""Axes that hydrologists read: durations, Gumbel paper and plain logarithms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

PERIOD_LABEL = "Return period (years)"

_ROUND_PERIODS = [2, 10, 100, 1000, 10_000, 100_000, 5, 50, 25, 500, 1.1]
_MAX_POINTS = 300


def gumbel(periods_years: ArrayLike) -> FloatArray:
    """The reduced variate, against which a Gumbel law is a straight line."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(periods_years, dtype=float))))


def ranked(sample: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Variates at Gringorten's plotting positions, and values; a long sample keeps its top."""
    ranks = np.arange(1, sample.size + 1)
    if sample.size > _MAX_POINTS:
        ranks = np.unique(np.geomspace(1, sample.size, _MAX_POINTS).round().astype(int))
    return gumbel((sample.size + 0.12) / (ranks - 0.44)), np.sort(sample)[::-1][ranks - 1]


def period_axis(axes: Axes, periods_years: Sequence[float] = ()) -> None:
    """Call it once the data is drawn, on `gumbel` variates. Round periods are marked first."""
    periods = [*_ROUND_PERIODS, *periods_years]
    _spaced_ticks(axes, gumbel(periods).tolist(), [f"{each:,g}" for each in periods])


def duration_axis(axes: Axes, durations_minutes: Sequence[int]) -> None:
    """Call it once the data is drawn."""
    axes.set_xscale("log")
    axes.set_xticks([], minor=True)
    _spaced_ticks(axes, durations_minutes, [spell_duration(each) for each in durations_minutes])


def log_depth_axis(axes: Axes) -> None:
    """Call it once the data is drawn. Its labels are plain numbers, not powers of ten."""
    from matplotlib.ticker import LogLocator, MaxNLocator

    axes.set_yscale("log")
    low, high = axes.get_ylim()
    steps = (1,) if high > 3000 * low else (1, 2, 5) if high > 30 * low else (1, 2, 3, 5, 7)
    axes.yaxis.set_major_locator(LogLocator(subs=steps) if high > 4 * low else MaxNLocator(6))
    axes.yaxis.set_major_formatter("{x:,g}")
    axes.set_yticks([], minor=True)


def whole_numbers(axis: Axis) -> None:
    from matplotlib.ticker import MaxNLocator

    axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def time_unit(longest_minutes: float) -> tuple[int, str]:
    """The minutes in the unit that suits such a span, and its name."""
    if longest_minutes > 2880:
        return 1440, "days"
    return (60, "h") if longest_minutes > 120 else (1, "min")


def _spaced_ticks(axes: Axes, places: Sequence[float], labels: list[str]) -> None:
    """Earlier ticks win over later ones whose labels would touch them."""
    low, high = axes.get_xlim()
    pixels = axes.transData.transform([(each, 1) for each in places])[:, 0]
    kept: list[int] = []
    for new, place in enumerate(places):
        room = (abs(pixels[new] - pixels[k]) - 3.6 * len(labels[new] + labels[k]) for k in kept)
        if low <= place <= high and min(room, default=9) > 4:
            kept.append(new)
    axes.set_xticks([places[each] for each in kept], [labels[each] for each in kept])
