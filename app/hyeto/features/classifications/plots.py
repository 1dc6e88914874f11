"""Plots of temporal patterns."""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from hyeto.feature import PlotQuery, Plots, View, Views
from hyeto.hydrology.patterns.classification import Classification
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Database
from hyeto.web.figures.layout import panel_title, panels, with_legend
from hyeto.web.figures.style import BLUE, GREY, ordered

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class ClassificationPlot(PlotQuery):
    view: Literal["mass_curves", "occurrence"] | None = None


def pattern_views(_: Database, job: FinishedJob[Any, Classification], query: PlotQuery) -> Views:
    views = {
        "mass_curves": View(
            "Mass curves of the patterns",
            partial(mass_curves, job.result),
            "Each pattern's share of the storms is in brackets.",
        )
    }
    if any(len(table.classes) > 1 for table in job.result.contingency):
        views["occurrence"] = View("When each pattern occurs", partial(occurrence, job.result))
    return views


def mass_curves(classification: Classification, width: int) -> Figure:
    patterns = classification.patterns
    min_width = 215 if width > 500 else 160
    figure, axes = panels(width, len(patterns), "Duration (%)", "Depth fallen (%)", min_width)
    for panel, pattern in zip(axes, patterns, strict=True):
        mean, lower, upper = (
            100 * np.append(0, curve)
            for curve in (pattern.mass_curve, pattern.band.lower, pattern.band.upper)
        )
        time = np.linspace(0, 100, mean.size)
        panel.plot(time, mean, color=BLUE, label="Mean")
        panel.fill_between(
            time, lower, upper, color=BLUE, alpha=0.18, lw=0, label="Middle 95 % of storms"
        )
        panel.plot([0, 100], [0, 100], ":", color=GREY, lw=1, label="Steady rain")
        panel.set(xlim=(0, 100), ylim=(0, 100), xticks=[0, 50, 100], yticks=[0, 50, 100])
        panel_title(panel, f"{pattern.name} ({pattern.share:.0%})")
    return with_legend(figure)


def occurrence(classification: Classification, width: int) -> Figure:
    """Each pattern's share of the storms, by season, duration and depth."""
    tables = [table for table in classification.contingency if len(table.classes) > 1]
    patterns = classification.patterns
    figure, axes = panels(width, len(tables), "Share of storms (%)", min_width=330)
    for panel, table in zip(axes, tables, strict=True):
        counts = np.array(table.counts)
        shares = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        rows, starts = range(len(counts)), shares.cumsum(axis=1) - shares
        for n, (pattern, colour) in enumerate(zip(patterns, ordered(len(patterns)), strict=True)):
            panel.barh(
                rows, shares[:, n], left=starts[:, n], color=colour, ec="white", label=pattern.name
            )
        panel.set_yticks(rows, table.classes)
        panel.set(xlim=(0, 100), ylim=(len(counts) - 0.5, -0.5))
        panel.grid(False)
        panel_title(panel, "By " + re.sub(r"_(mm|minutes)$", r" (\1)", table.factor))
    return with_legend(figure)


PLOTS = Plots(ClassificationPlot, pattern_views)
