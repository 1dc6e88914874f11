"""Temporal patterns."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from hyeto.hydrology.patterns.classification import Classification
from hyeto.plots.layout import panel_title, panels, with_legend
from hyeto.plots.style import BLUE, GREY, ordered

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def mass_curves(classification: Classification, width: int) -> Figure:
    patterns = classification.patterns
    least = 215 if width > 500 else 160
    figure, axes = panels(width, len(patterns), "Duration (%)", "Depth fallen (%)", least)
    for each, pattern in zip(axes, patterns, strict=True):
        mean, lower, upper = (
            100 * np.append(0, curve)
            for curve in (pattern.mass_curve, pattern.band.lower, pattern.band.upper)
        )
        time = np.linspace(0, 100, mean.size)
        each.plot(time, mean, color=BLUE, label="Mean")
        each.fill_between(
            time, lower, upper, color=BLUE, alpha=0.18, lw=0, label="Middle 95 % of storms"
        )
        each.plot([0, 100], [0, 100], ":", color=GREY, lw=1, label="Steady rain")
        each.set(xlim=(0, 100), ylim=(0, 100), xticks=[0, 50, 100], yticks=[0, 50, 100])
        panel_title(each, f"{pattern.name} ({pattern.share:.0%})")
    return with_legend(figure)


def occurrence(classification: Classification, width: int) -> Figure:
    """Each pattern's share of the storms, by season, duration and depth."""
    tables = [each for each in classification.contingency if len(each.classes) > 1]
    patterns = classification.patterns
    figure, axes = panels(width, len(tables), "Share of storms (%)", least_width=330)
    for each, table in zip(axes, tables, strict=True):
        counts = np.array(table.counts)
        shares = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        rows, starts = range(len(counts)), shares.cumsum(axis=1) - shares
        for n, (pattern, colour) in enumerate(zip(patterns, ordered(len(patterns)), strict=True)):
            each.barh(
                rows, shares[:, n], left=starts[:, n], color=colour, ec="white", label=pattern.name
            )
        each.set_yticks(rows, table.classes)
        each.set(xlim=(0, 100), ylim=(len(counts) - 0.5, -0.5))
        each.grid(False)
        panel_title(each, "By " + re.sub(r"_(mm|minutes)$", r" (\1)", table.factor))
    return with_legend(figure)
