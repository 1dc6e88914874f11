"""Design storms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.plots.layout import panel_title, panels, with_legend
from hyeto.plots.scales import time_unit, whole_numbers
from hyeto.plots.style import BLUE, ordered

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_PANELS = 12
_MAX_BARS = 60
_MAX_CURVES = 200


def storm_name(duration_minutes: int, period_years: float | None) -> str:
    return spell_duration(duration_minutes) + (f", {period_years:g}-year" if period_years else "")


def hyetographs(storms: Sequence[Hyetograph], width: int) -> Figure:
    """The first twelve. Storms of one duration share a scale, so that they can be compared."""
    storms = storms[:MAX_PANELS]
    group = sum(each.duration_minutes == storms[0].duration_minutes for each in storms)
    figure, axes = panels(width, len(storms), "", "Intensity (mm/h)", 250, group)
    for each, storm in zip(axes, storms, strict=True):
        minutes, unit = time_unit(storm.duration_minutes)
        steps, end = len(storm.depth_mm), storm.duration_minutes / minutes
        edges, per_hour = np.linspace(0, end, steps + 1), 60 * steps / storm.duration_minutes
        intensity = per_hour * np.array(storm.depth_mm)
        if steps <= _MAX_BARS:
            each.bar(edges[:-1], intensity, edges[1], align="edge", color=BLUE, ec="white", lw=0.6)
        else:
            each.stairs(intensity, edges, fill=True, color=BLUE)
        alike = (s for s in storms if s.duration_minutes == storm.duration_minutes)
        top = max(max(s.depth_mm) * 60 * len(s.depth_mm) / s.duration_minutes for s in alike)
        each.set(xlim=(0, end), ylim=(0, 1.05 * top or 1), xlabel=f"Time ({unit})")
        each.grid(False, axis="x")
        whole_numbers(each.xaxis)
        name = storm_name(storm.duration_minutes, storm.return_period_years)
        panel_title(each, f"{name}: {storm.total_mm:.1f} mm, {storm.name}")
    return figure


def mass_curves(storms: Sequence[Hyetograph], width: int) -> Figure:
    """A panel for each duration, and a colour for each return period."""
    durations = sorted({each.duration_minutes for each in storms})[:MAX_PANELS]
    periods = sorted({each.return_period_years or 0 for each in storms})
    colours = dict(zip(periods, ordered(len(periods)), strict=True))
    figure, axes = panels(width, len(durations), y_label="Depth fallen (mm)")
    for each, duration in zip(axes, durations, strict=True):
        minutes, unit = time_unit(duration)
        alike = [storm for storm in storms if storm.duration_minutes == duration]
        for storm in alike[:: -(-len(alike) // _MAX_CURVES)]:
            fallen, period = np.cumsum([0, *storm.depth_mm]), storm.return_period_years or 0
            each.plot(
                np.linspace(0, duration / minutes, fallen.size),
                fallen,
                color=colours[period],
                lw=1.6 if len(alike) == len(periods) else 0.7,
                label=f"{period:g}-year" if period else None,
            )
        each.set(xlim=(0, duration / minutes), ylim=(0, None), xlabel=f"Time ({unit})")
        whole_numbers(each.xaxis)
        panel_title(each, spell_duration(duration))
    return with_legend(figure)
