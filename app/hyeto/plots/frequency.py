"""Depth-duration-frequency tables, and the annual maxima behind them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.table import Depths
from hyeto.plots.layout import panel_title, panels, single, with_legend
from hyeto.plots.scales import (
    PERIOD_LABEL,
    duration_axis,
    gumbel,
    log_depth_axis,
    period_axis,
    ranked,
    whole_numbers,
)
from hyeto.plots.style import BLUE, GREY, INK, category, ordered

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_PANELS = 12


@dataclass(frozen=True)
class Maxima:
    """Annual maxima, with the same fixed-interval correction as the table beside them."""

    years: list[int]
    depth_mm: dict[int, FloatArray]
    """By duration in minutes."""
    corrected: bool

    @property
    def label(self) -> str:
        return "Observed maxima" + (", corrected" if self.corrected else "")


def depth_curves(table: Depths, maxima: Maxima | None, width: int) -> Figure:
    return _curves(table, maxima, width, per_hour=False)


def intensity_curves(table: Depths, maxima: Maxima | None, width: int) -> Figure:
    return _curves(table, maxima, width, per_hour=True)


def frequency_curves(
    table: Depths, maxima: Maxima | None, durations_minutes: Sequence[int], width: int
) -> Figure:
    """A panel of Gumbel paper for each duration."""
    figure, by_duration = _paper(durations_minutes, width, 215 if width > 500 else 170)
    for duration, axes in by_duration.items():
        row = table.durations_minutes.index(duration)
        variates = gumbel(table.return_periods_years)
        axes.plot(variates, table.depth_mm[row], ".-", color=BLUE, label="Estimate", zorder=3)
        _band(axes, table, row, _interval_label(table))
        _observed(axes, maxima, duration)
        period_axis(axes, table.return_periods_years)
    return with_legend(figure)


def comparison(
    tables: Sequence[tuple[str, Depths]],
    maxima: Maxima | None,
    durations_minutes: Sequence[int],
    width: int,
) -> Figure:
    """Named tables over the interval of the first, from their shortest return period on."""
    figure, by_duration = _paper(durations_minutes, width, 320)
    shortest = min(table.return_periods_years[0] for _, table in tables)
    for duration, axes in by_duration.items():
        for number, (name, table) in enumerate(tables):
            if duration in table.durations_minutes:
                row = table.durations_minutes.index(duration)
                line = gumbel(table.return_periods_years), table.depth_mm[row]
                axes.plot(*line, lw=1.2, ms=3, label=name, **category(number))
                if number == 0:
                    _band(axes, table, row, f"Its {_interval_label(table)}")
        _observed(axes, maxima, duration, float(gumbel(shortest)))
        period_axis(axes)
    return with_legend(figure)


def maxima_by_year(maxima: Maxima, durations_minutes: Sequence[int], width: int) -> Figure:
    durations = _some([d for d in durations_minutes if d in maxima.depth_mm] or [*maxima.depth_mm])
    figure, axes = panels(width, len(durations), "Year", "Depth (mm)")
    for each, duration in zip(axes, durations, strict=True):
        depth_mm = maxima.depth_mm[duration]
        each.vlines(maxima.years, 0, depth_mm, BLUE, lw=1.2, label=maxima.label)
        each.axhline(float(np.median(depth_mm)), color=INK, lw=0.8, ls="--", label="Median")
        each.set_ylim(bottom=0)
        whole_numbers(each.xaxis)
        panel_title(each, spell_duration(duration))
    return with_legend(figure)


def simulated_maxima(durations_minutes: list[int], depth_mm: FloatArray, width: int) -> Figure:
    """`depth_mm` is [year][duration]."""
    figure, axes = single(width, PERIOD_LABEL, "Annual maximum (mm)")
    shown = _some(durations_minutes)
    for duration, colour in zip(shown, ordered(len(shown)), strict=True):
        points = ranked(depth_mm[:, durations_minutes.index(duration)])
        axes.plot(*points, ".-", lw=1, ms=3, color=colour, label=spell_duration(duration))
    axes.set_ylim(bottom=0)
    period_axis(axes)
    return with_legend(figure)


def simulated_totals(total_mm: FloatArray, width: int) -> Figure:
    figure, axes = single(width, "Annual total (mm)", "Simulated years")
    axes.hist(total_mm, min(40, int(np.sqrt(total_mm.size)) + 1), color=BLUE, ec="white", lw=0.5)
    mean = float(total_mm.mean())
    axes.axvline(mean, color=INK, lw=0.9, ls="--", label=f"Mean, {mean:,.0f} mm")
    whole_numbers(axes.yaxis)
    return with_legend(figure)


def _curves(table: Depths, maxima: Maxima | None, width: int, *, per_hour: bool) -> Figure:
    label = "Intensity (mm/h)" if per_hour else "Depth (mm)"
    figure, axes = single(width, "Duration", label, shape=0.66)
    durations, periods = np.array(table.durations_minutes), table.return_periods_years
    scale = 60 / durations[:, None] if per_hour else 1
    for column, (period, colour) in enumerate(zip(periods, ordered(len(periods)), strict=True)):
        values = (np.array(table.depth_mm) * scale)[:, column]
        axes.plot(durations, values, ".-", color=colour, label=f"{period:g}-year", zorder=3)
        if table.lower_mm and table.upper_mm:
            low, high = ((np.array(g) * scale)[:, column] for g in (table.lower_mm, table.upper_mm))
            axes.fill_between(durations, low, high, color=colour, alpha=0.13, lw=0)
            if durations.size == 1:
                axes.vlines(durations, low, high, [colour], alpha=0.3, lw=8)
    if table.interval:
        axes.fill_between([], [], color=GREY, alpha=0.25, lw=0, label=_interval_label(table))
    if maxima:
        for duration, depth_mm in maxima.depth_mm.items():
            seen = depth_mm[depth_mm > 0] * (60 / duration if per_hour else 1)
            at = np.full(seen.size, duration)
            axes.plot(at, seen, "_", color=INK, alpha=0.45, ms=7, mew=0.7, label=maxima.label)
    duration_axis(axes, table.durations_minutes)
    if per_hour and np.min(table.lower_mm or table.depth_mm) > 0:
        log_depth_axis(axes)
    else:
        axes.set_ylim(bottom=0)
    return with_legend(figure)


def _some(durations_minutes: Sequence[int]) -> list[int]:
    """Evenly chosen, with the shortest and the longest."""
    count = min(len(durations_minutes), _MAX_PANELS)
    return [durations_minutes[round(n)] for n in np.linspace(0, len(durations_minutes) - 1, count)]


def _paper(
    durations_minutes: Sequence[int], width: int, least: int
) -> tuple[Figure, dict[int, Axes]]:
    durations = _some(durations_minutes)
    figure, axes = panels(width, len(durations), PERIOD_LABEL, "Depth (mm)", least)
    for each, duration in zip(axes, durations, strict=True):
        panel_title(each, spell_duration(duration))
    return figure, dict(zip(durations, axes, strict=True))


def _interval_label(table: Depths) -> str:
    return f"{100 * table.interval.confidence:g} % interval" if table.interval else ""


def _band(axes: Axes, table: Depths, row: int, label: str) -> None:
    if table.lower_mm and table.upper_mm:
        bounds = gumbel(table.return_periods_years), table.lower_mm[row], table.upper_mm[row]
        axes.fill_between(*bounds, color=BLUE, alpha=0.18, ec=BLUE, lw=0.5, label=label)
        if len(table.return_periods_years) == 1:
            axes.vlines(*bounds, BLUE, alpha=0.18, lw=8)


def _observed(axes: Axes, maxima: Maxima | None, duration: int, lowest: float = -np.inf) -> None:
    if maxima and duration in maxima.depth_mm:
        variates, depth_mm = ranked(maxima.depth_mm[duration])
        points = variates[variates >= lowest], depth_mm[variates >= lowest]
        axes.plot(*points, "o", ms=2.8, mfc="none", mec=INK, mew=0.6, label=maxima.label)
