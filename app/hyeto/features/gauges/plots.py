"""Plots of a record."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from pydantic import NaiveDatetime

from hyeto.core.errors import Refusal
from hyeto.core.fields import RecordVersion
from hyeto.core.values import spell_duration
from hyeto.feature import PlotQuery, Plots, View, Views
from hyeto.features.gauges.schemas import Record
from hyeto.features.gauges.service import is_long, record_source
from hyeto.hydrology.arrays import FloatArray, IntArray, ceil_div
from hyeto.hydrology.frequency.years import select_years
from hyeto.hydrology.quality.findings import Finding, FindingKind
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, to_datetime, to_minute
from hyeto.jobs.checks import findings_of
from hyeto.jobs.keeping import File, Product
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Database
from hyeto.storage.gauges import get_gauge, get_record, load_record
from hyeto.web.figures.files import plot_file
from hyeto.web.figures.layout import blank, single, with_legend
from hyeto.web.figures.scales import whole_numbers
from hyeto.web.figures.style import BLUE, GREEN, GREY, INK, ORANGE, PALE, PINK, RED, SKY

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_FLAGS = list(zip([INK, RED, ORANGE, PINK, GREEN, SKY, GREY, RED], "XvDs^oP*", strict=True))
_LONGEST_IN_STEPS_DAYS = 62


class RecordPlot(PlotQuery):
    view: Literal["record", "annual_totals"] | None = None
    start: NaiveDatetime | None = None
    """The start of the `record` view, on the gauge's clock. A period of two months or less is drawn
    step by step."""
    end: NaiveDatetime | None = None


class GaugePlot(RecordPlot):
    record_version: RecordVersion = None


def record_views(
    database: Database,
    gauge_id: str,
    record: Record,
    query: RecordPlot | None = None,
    year_start_month: int = 1,
) -> Views:
    load = partial(load_record, database, gauge_id, record.version)

    def draw(width: int) -> Figure:
        findings = findings_of(database, gauge_id, record.version)
        excluded = [(exclusion.start, exclusion.end) for exclusion in record.exclusions]
        return draw_record(_window(load(), query or RecordPlot()), findings, excluded, width)

    return {
        "record": View(
            "The record, with its gaps and flags",
            draw,
            "Any flags stand along the top, and grey marks what is missing.",
        ),
        "annual_totals": View(
            "Annual totals",
            lambda width: annual_totals(load(), year_start_month, width),
            "A year gives annual maxima if 90 % of it is observed.",
        ),
    }


def views_of_its_record(database: Database, job: FinishedJob[Any, Any], query: RecordPlot) -> Views:
    """The views of the `record` in a job's result. A dry run has none."""
    if job.result.record is None:
        return {}
    gauge_id = getattr(job.result, "gauge_id", None) or job.request.gauge_id
    month = getattr(job.request, "year_start_month", 1)
    return record_views(database, gauge_id, job.result.record, query, month)


def _window(series: Series, query: RecordPlot) -> Series:
    start, step, size = series.start_minute, series.step_minutes, series.depth_mm.size
    first = max((to_minute(query.start) - start) // step, 0) if query.start else 0
    stop = min(ceil_div(to_minute(query.end) - start, step), size) if query.end else size
    if stop <= first:
        raise Refusal(
            "No step of the record lies between start and end.",
            f"It runs from {to_datetime(start)} to {to_datetime(series.end_minute)}.",
            field="start",
        )
    return Series(start + first * step, step, series.depth_mm[first:stop])


def draw_record(
    series: Series,
    findings: Sequence[Finding],
    excluded: Sequence[tuple[datetime, datetime]],
    width: int,
) -> Figure:
    """Daily depths, or the steps of a short span, over a strip that shows what is missing.

    Where several days share a pixel the wettest is drawn, so no peak is lost.
    """
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    figure = blank(width, max(0.4 * width, 270))
    rain, gaps = figure.subplots(2, sharex=True, height_ratios=[5, 1])
    short = series.end_minute - series.start_minute <= _LONGEST_IN_STEPS_DAYS * MINUTES_PER_DAY
    per_bar = 1 if short else max(MINUTES_PER_DAY // series.step_minutes, 1)
    bars = ceil_div(series.depth_mm.size, per_bar)
    depth_mm = np.bincount(series.wet.index // per_bar, series.wet.depth_mm, bars)
    firsts = np.arange(0, bars, ceil_div(bars, width))
    edges = np.append(firsts * per_bar, series.depth_mm.size)
    days = _days(series.minute_of(edges))
    rain.stairs(np.maximum.reduceat(depth_mm, firsts), days, fill=True, color=BLUE)
    rain.set_ylabel(f"Depth in {spell_duration(per_bar * series.step_minutes)} (mm)")
    rain.set_ylim(0, 1.18 * max(depth_mm.max(), 1))

    missing = series.unobserved_between(edges[:-1], edges[1:]) / np.diff(edges)
    gaps.stairs(100 * missing, days, fill=True, color=GREY)
    if missing.any():
        rain.stairs(
            (missing == 1) * rain.get_ylim()[1], days, fill=True, color=PALE, alpha=0.6, zorder=0
        )
    gaps.set(ylim=(0, 100), yticks=[0, 100], ylabel="Missing\n(%)", xlim=days[[0, -1]])
    gaps.set_xlabel("Gauge's time", loc="left" if width < 500 else "center")
    for start, end in excluded:
        rain.axvspan(*_span(start, end), color=PINK, alpha=0.4, lw=1, label="Excluded")
    _flag(rain, findings, days[0], days[-1])
    locator = AutoDateLocator(minticks=3, maxticks=max(width // 70, 6))  # type: ignore[no-untyped-call]
    gaps.xaxis.set_major_locator(locator)
    gaps.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    figure.align_ylabels()
    return with_legend(figure)


def annual_totals(series: Series, year_start_month: int, width: int) -> Figure:
    figure, axes = single(width, "Year", "Observed depth (mm)", shape=0.36)
    selection = select_years(series, year_start_month)
    years, counted = selection.years, selection.counted
    running = np.append(0, np.cumsum(series.wet.depth_mm))
    totals = np.diff(running[np.searchsorted(series.wet.index, years.edges)])
    if counted.any():
        axes.bar(years.year[counted], totals[counted], color=BLUE, label="Year that counts")
        mean = totals[counted].mean()
        axes.axhline(mean, color=INK, lw=0.9, ls="--", label=f"Their mean, {mean:,.0f} mm")
    if not counted.all():
        axes.bar(years.year[~counted], totals[~counted], color=ORANGE, label="Year left out")
    if (empty := years.year[years.observed_steps == 0]).size:
        axes.plot(empty, 0 * empty, "x", color=GREY, clip_on=False, label="Nothing observed")
    axes.set_ylim(bottom=0)
    axes.set_xlim(years.year[0] - 1, years.year[-1] + 1)
    whole_numbers(axes.xaxis)
    return with_legend(figure)


def _days(minutes: IntArray) -> FloatArray:
    """matplotlib counts days from 1970, as a series counts minutes."""
    return minutes / MINUTES_PER_DAY


def _span(start: datetime, end: datetime) -> FloatArray:
    return _days(np.array([to_minute(start), to_minute(end)]))


def _flag(axes: Axes, findings: Sequence[Finding], first_day: float, last_day: float) -> None:
    """Draw a row of marks for each kind of finding, above the rain."""
    spans = [(finding.kind, _span(finding.start, finding.end)) for finding in findings]
    height, top = 0.97, axes.get_xaxis_transform()
    for kind, (colour, marker) in zip(get_args(FindingKind), _FLAGS, strict=True):
        seen = [s for of, s in spans if of == kind and s[1] > first_day and s[0] < last_day]
        if seen:
            start, end = np.clip(seen, first_day, last_day).T
            level, label = np.full(start.size, height), kind.replace("_", " ").capitalize()
            axes.hlines(level, start, end, colour, lw=2, transform=top)
            axes.plot(start, level, marker, color=colour, ms=5, transform=top, label=label)
            height -= 0.04


def _gauge_plot(database: Database, gauge_id: str, query: GaugePlot) -> File:
    with database.read() as session:
        record = Record.of(get_record(session, gauge_id, query.record_version))
        name = get_gauge(session, gauge_id).name
    return plot_file(record_views(database, gauge_id, record, query), query, name)


GAUGE_PLOT = Product("gauge plot", GaugePlot, record_source, _gauge_plot, is_long)
RECORD_PLOTS = Plots(
    RecordPlot,
    views_of_its_record,
    lambda job, _: getattr(job.result, "gauge_id", None),
    reads_record=True,
)
