"""Storm events, and the histograms of rain clusters."""

from __future__ import annotations

import calendar
from typing import TYPE_CHECKING

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.events.daily_statistics import DailyStatistics
from hyeto.hydrology.events.histograms import Histogram
from hyeto.plots.layout import panel_title, panels, single, with_legend
from hyeto.plots.scales import duration_axis, log_depth_axis, whole_numbers
from hyeto.plots.style import BLUE, INK, ORANGE, SKY

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROUND_MINUTES = [1440, 60, 360, 4320, 14_400, 10, 180, 720, 2880, 7200, 30, 5, 1, 43_200]
_MAX_VECTOR_POINTS = 500
_MAX_DAYS = 6
_DRAWN_SHARE = 0.98
_MIN_CLASSES = 10


def sizes(
    duration_minutes: IntArray, depth_mm: FloatArray, touches_missing: BoolArray, width: int
) -> Figure:
    figure, axes = single(width, "Duration", "Depth (mm)")
    for chosen, colour, marker, alpha, label in (
        (~touches_missing, BLUE, ".", 0.35, "Complete event"),
        (touches_missing, ORANGE, "x", 1, "Touches missing data"),
    ):
        if chosen.any():
            axes.plot(
                duration_minutes[chosen],
                depth_mm[chosen],
                marker,
                color=colour,
                alpha=alpha,
                label=f"{label} ({chosen.sum():,})",
                rasterized=chosen.sum() > _MAX_VECTOR_POINTS,
            )
    duration_axis(axes, _ROUND_MINUTES)
    log_depth_axis(axes)
    return with_legend(figure)


def by_month(months: IntArray, gauge_years: float, width: int) -> Figure:
    """`months` has the month, from 1, in which each event starts."""
    figure, axes = single(width, "Month of the start", "Events a year", shape=0.36)
    axes.bar(range(12), np.bincount(months - 1, minlength=12) / gauge_years, color=BLUE)
    axes.set_xticks(
        range(12), [name[: 3 if width > 500 else 1] for name in calendar.month_abbr[1:]]
    )
    axes.grid(False, axis="x")
    return figure


def cluster_laws(daily: DailyStatistics, width: int) -> Figure:
    laws = [
        (law.histogram, title, label, whole)
        for law, title, label, whole in (
            (daily.length_days, "Length: truncated Poisson", "Length (days)", True),
            (daily.depth_mm, "Depth: Poisson-gamma", "Depth (mm)", False),
            (daily.dry_run_days, "Dry runs: geometric", "Dry run (days)", True),
            (daily.interval_days, "Intervals: exponential", "Interval (days)", False),
        )
        if law
    ]
    figure, axes = panels(width, len(laws), y_label="Count", least_width=300)
    for each, (histogram, title, label, whole) in zip(axes, laws, strict=True):
        _histogram(each, histogram, title, whole_days=whole)
        each.set_xlabel(label)
    return with_legend(figure)


def nth_days(daily: DailyStatistics, width: int) -> Figure:
    laws = daily.nth_day_depth_mm[:_MAX_DAYS]
    figure, axes = panels(width, len(laws), "Depth of the day (mm)", "Count")
    for each, law in zip(axes, laws, strict=True):
        _histogram(each, law.histogram, f"Day {law.day}: gamma", whole_days=False)
    return with_legend(figure)


def _histogram(axes: Axes, histogram: Histogram, title: str, *, whole_days: bool) -> None:
    """The far tail would squeeze the rest, so its count is written instead of drawn."""
    running = np.cumsum([each.observed_count for each in histogram.classes])
    drawn = max(int(np.searchsorted(running, _DRAWN_SHARE * histogram.count)) + 1, _MIN_CLASSES)
    closed = histogram.classes[:-1][:drawn]
    above, up_to = np.array([(each.above, each.up_to) for each in closed], dtype=float).T
    middle = (above + up_to + whole_days) / 2
    observed = [each.observed_count for each in closed]
    axes.bar(middle, observed, 0.88 * (up_to - above), color=SKY, label="Observed")
    fitted = [each.fitted_count for each in closed]
    axes.plot(middle, fitted, ".-", color=INK, lw=1, label="Fitted law")
    notes = [f"n = {histogram.count:,}"]
    if beyond := histogram.count - sum(observed):
        notes.append(f"{beyond:,} over {up_to[-1]:g}")
    if fit := histogram.goodness_of_fit:
        notes.append("χ² test: p " + ("< 0.001" if fit.p_value < 0.001 else f"= {fit.p_value:.3f}"))
    axes.text(0.98, 0.96, "\n".join(notes), ha="right", va="top", size=8, transform=axes.transAxes)
    whole_numbers(axes.xaxis)
    panel_title(axes, title)
