"""Plots of storm events, and the histograms of rain clusters."""

from __future__ import annotations

import calendar
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.fields import Reference
from hyeto.feature import PlotQuery, Plots, View, Views
from hyeto.features.event_sets.events import stored_events
from hyeto.features.event_sets.schemas import Event, EventSetResult
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.events.daily_statistics import DailyStatistics
from hyeto.hydrology.events.histograms import Histogram
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Database
from hyeto.web.figures.layout import (
    panel_title,
    panels,
    single,
    with_legend,
)
from hyeto.web.figures.scales import duration_axis, log_depth_axis, whole_numbers
from hyeto.web.figures.style import BLUE, INK, ORANGE, SKY

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_ROUND_MINUTES = [1440, 60, 360, 4320, 14_400, 10, 180, 720, 2880, 7200, 30, 5, 1, 43_200]
_MAX_VECTOR_POINTS = 500
_MAX_DAYS = 6
_DRAWN_SHARE = 0.98
_MIN_CLASSES = 10


class EventSetPlot(PlotQuery):
    view: Literal["histograms", "nth_days", "sizes", "months"] | None = None
    """The plot to draw. The first two views are only for rain runs and clusters."""
    gauge_id: Reference | None = None
    """The gauge to draw. By default all gauges are drawn, and the histograms show the areal
    clusters or the first gauge."""


def event_views(
    database: Database, job: FinishedJob[Any, EventSetResult], query: EventSetPlot
) -> Views:
    gauges = [gauge for gauge in job.result.gauges if query.gauge_id in (None, gauge.gauge_id)]
    if not gauges:
        raise Refusal("That gauge is not in this event set.", "Check the id.", field="gauge_id")
    if not any(gauge.count for gauge in gauges):
        return {}

    def load() -> list[Event]:
        with database.read() as session:
            all_events = stored_events(session, job.id)
        return [event for event in all_events if query.gauge_id in (None, event.gauge_id)]

    def sizes(width: int) -> Figure:
        rows = [(event.duration_minutes, event.depth_mm, event.touches_missing) for event in load()]
        duration, depth, incomplete = map(np.array, zip(*rows, strict=True))
        return depths_and_durations(duration, depth, incomplete, width)

    def months(width: int) -> Figure:
        starts = np.array([event.start.month for event in load()])
        return by_month(starts, sum(gauge.observed_years for gauge in gauges), width)

    views, areal = {}, job.result.areal
    daily = areal.daily if areal and not query.gauge_id else gauges[0].daily
    if daily and daily.length_days:
        views["histograms"] = View(
            "Histograms with their fitted distributions",
            partial(cluster_histograms, daily),
            "A long record fails the test on differences too small to matter.",
        )
    if daily and daily.nth_day_depth_mm:
        views["nth_days"] = View("Rain on each day of an event", partial(nth_days, daily))
    return views | {
        "sizes": View("Depth and duration of each event", sizes),
        "months": View("Events by month", months),
    }


def depths_and_durations(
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


def cluster_histograms(daily: DailyStatistics, width: int) -> Figure:
    distributions = [
        (distribution.histogram, title, label, whole)
        for distribution, title, label, whole in (
            (daily.length_days, "Length: truncated Poisson", "Length (days)", True),
            (daily.depth_mm, "Depth: Poisson-gamma", "Depth (mm)", False),
            (daily.dry_run_days, "Dry runs: geometric", "Dry run (days)", True),
            (daily.interval_days, "Intervals: exponential", "Interval (days)", False),
        )
        if distribution
    ]
    figure, axes = panels(width, len(distributions), y_label="Count", min_width=300)
    for panel, (histogram, title, label, whole) in zip(axes, distributions, strict=True):
        _histogram(panel, histogram, title, whole_days=whole)
        panel.set_xlabel(label)
    return with_legend(figure)


def nth_days(daily: DailyStatistics, width: int) -> Figure:
    distributions = daily.nth_day_depth_mm[:_MAX_DAYS]
    figure, axes = panels(width, len(distributions), "Depth of the day (mm)", "Count")
    for panel, distribution in zip(axes, distributions, strict=True):
        _histogram(
            panel, distribution.histogram, f"Day {distribution.day}: gamma", whole_days=False
        )
    return with_legend(figure)


def _histogram(axes: Axes, histogram: Histogram, title: str, *, whole_days: bool) -> None:
    """The far tail would squeeze the rest, so its count is written instead of drawn."""
    running = np.cumsum([size_class.observed_count for size_class in histogram.classes])
    drawn = max(int(np.searchsorted(running, _DRAWN_SHARE * histogram.count)) + 1, _MIN_CLASSES)
    closed = histogram.classes[:-1][:drawn]
    above, up_to = np.array(
        [(size_class.above, size_class.up_to) for size_class in closed], dtype=float
    ).T
    middle = (above + up_to + whole_days) / 2
    observed = [size_class.observed_count for size_class in closed]
    axes.bar(middle, observed, 0.88 * (up_to - above), color=SKY, label="Observed")
    fitted = [size_class.fitted_count for size_class in closed]
    axes.plot(middle, fitted, ".-", color=INK, lw=1, label="Fitted distribution")
    notes = [f"n = {histogram.count:,}"]
    if beyond := histogram.count - sum(observed):
        notes.append(f"{beyond:,} over {up_to[-1]:g}")
    if fit := histogram.goodness_of_fit:
        notes.append("χ² test: p " + ("< 0.001" if fit.p_value < 0.001 else f"= {fit.p_value:.3f}"))
    axes.text(0.98, 0.96, "\n".join(notes), ha="right", va="top", size=8, transform=axes.transAxes)
    whole_numbers(axes.xaxis)
    panel_title(axes, title)


PLOTS = Plots(EventSetPlot, event_views, lambda _, query: query.gauge_id)
