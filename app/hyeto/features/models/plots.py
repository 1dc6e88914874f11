"""Plots of a model's checks, fit and parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from pydantic import BaseModel

from hyeto.core.values import spell_duration
from hyeto.feature import PlotQuery, Plots, View, Views
from hyeto.features.models.schemas import ModelResult
from hyeto.hydrology.generators.checks import Check
from hyeto.hydrology.generators.daily.diagnostics import DailyDiagnostics
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.pulse.diagnostics import PulseDiagnostics
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Database
from hyeto.web.figures.layout import (
    MAX_PANELS,
    blank,
    panel_title,
    panels,
    single,
    with_legend,
)
from hyeto.web.figures.scales import log_depth_axis
from hyeto.web.figures.style import BLUE, INK, ORANGE, RED, SKY

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


STATISTIC_NAMES = {
    "mean_annual_total_mm": "Mean annual total",
    "mean_annual_maximum_mm": "Mean maximum",
    "standard_deviation_of_annual_maximum_mm": "SD of maxima",
    "largest_annual_maximum_mm": "Largest maximum",
}

_MOMENT_NAMES = {
    "mean_mm": "Mean (mm)",
    "coefficient_of_variation": "Coefficient of variation",
    "autocorrelation": "Autocorrelation",
    "skewness": "Skewness",
    "dry_probability": "Dry probability",
}
_MONTH_LETTERS = list("JFMAMJJASOND")


class ModelPlot(PlotQuery):
    view: Literal["checks", "moments", "tail", "parameters"] | None = None
    """The plot to draw. `moments` is for the pulse models, and `tail` is for the daily model."""


def model_views(_: Database, job: FinishedJob[Any, ModelResult], query: PlotQuery) -> Views:
    views, diagnostics = {}, job.result.diagnostics
    if diagnostics.checks:
        views["checks"] = View(
            "Observed against simulated statistics",
            partial(draw_checks, diagnostics.checks),
            "Each bar spans simulated records as long as the observed one.",
        )
    if isinstance(diagnostics.fit, PulseDiagnostics):
        views["moments"] = View("Moments by month", partial(moments, diagnostics.fit))
    if isinstance(diagnostics.fit, DailyDiagnostics) and diagnostics.fit.tail:
        views["tail"] = View("The tail of daily depths", partial(tail, diagnostics.fit))
    draw = partial(parameters, job.result.parameters)
    return views | {"parameters": View("Parameters by month", draw)}


def draw_checks(checks: Sequence[Check], width: int) -> Figure:
    """Draw the checks as shares of the simulated median, so that all statistics fit one axis."""
    order = list(STATISTIC_NAMES)
    rows = sorted(checks, key=lambda check: order.index(check.statistic))
    figure = blank(width, 19 * len(rows) + 55)
    axes = figure.add_subplot(xlabel="% of the simulated median")
    for row, check in enumerate(rows):
        scale = 100 / check.simulated if check.simulated else np.nan
        bounds = scale * check.lower, scale * check.upper
        axes.hlines(row, *bounds, SKY, lw=7, alpha=0.6, label="Middle 99 % of simulations")
        style = ("o", INK, "Observed") if check.passed else ("X", RED, "Observed, outside them")
        axes.plot(scale * check.observed, row, style[0], color=style[1], ms=5.5, label=style[2])
    axes.axvline(100, color=BLUE, lw=0.9, zorder=1)
    names = [
        STATISTIC_NAMES[check.statistic]
        + (f", {spell_duration(check.duration_minutes)}" if check.duration_minutes else "")
        for check in rows
    ]
    axes.set_yticks(range(len(rows)), names)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    return with_legend(figure)


def moments(fit: PulseDiagnostics, width: int) -> Figure:
    """Each statistic month by month, at the finest and the coarsest scale."""
    scales = sorted({moment.scale_minutes for moment in fit.seasons[0].statistics})
    of_month = {
        month: {(moment.statistic, moment.scale_minutes): moment for moment in season.statistics}
        for season in fit.seasons
        for month in season.months
    }
    keys = [key for key in of_month[1] if key[1] in (scales[0], scales[-1])]
    keys.sort(key=lambda key: list(_MOMENT_NAMES).index(key[0]))
    figure, axes = panels(width, len(keys), "Month", min_width=250, group=2)
    for panel, key in zip(axes, keys, strict=True):
        by_month = {m: of_month[m][key] for m in sorted(of_month) if key in of_month[m]}
        months, rows = list(by_month), by_month.values()
        observed, errors = [r.observed for r in rows], [2 * r.standard_error for r in rows]
        panel.errorbar(
            months, observed, errors, fmt="o", color=INK, lw=0.8, ms=3, label="Observed ± 2 SE"
        )
        panel.plot(months, [r.analytic for r in rows], color=BLUE, label="Analytic")
        simulated = np.array([r.simulated for r in rows], dtype=float)
        panel.plot(months, simulated, "x", color=ORANGE, ms=5, label="Simulated")
        _month_axis(panel)
        panel_title(panel, f"{_MOMENT_NAMES[key[0]]}, {spell_duration(key[1])}")
    return with_legend(figure)


def tail(fit: DailyDiagnostics, width: int) -> Figure:
    figure, axes = single(width, "Daily depth (mm)", "Days that are wetter", shape=0.45)
    fitted = np.array([(point.depth_mm, point.fitted_count) for point in fit.tail])
    seen = np.array([(point.depth_mm, point.observed_count or np.nan) for point in fit.tail])
    axes.plot(*fitted.T, color=BLUE, label="Model")
    axes.plot(*seen.T, "o", color=INK, label="Observed")
    log_depth_axis(axes)
    return with_legend(figure)


def parameters(model: Model, width: int) -> Figure:
    """Month by month. A parameter's name carries its unit."""
    shown = list(season_parameters(model).items())[:MAX_PANELS]
    figure, axes = panels(width, len(shown), "Month")
    for panel, (name, by_season) in zip(axes, shown, strict=True):
        by_month = {month: value for months, value in by_season.items() for month in months}
        panel.bar(list(by_month), list(by_month.values()), color=BLUE)
        _month_axis(panel)
        panel_title(panel, name.replace("_", " ").capitalize())
    return figure


def season_parameters(model: Model) -> dict[str, dict[tuple[int, ...], float]]:
    """The parameters that are single numbers, by name and then by their season's months."""
    values: dict[str, dict[tuple[int, ...], float]] = {}
    for season in getattr(model, "seasons", [model]):
        months = tuple(getattr(season, "months", range(1, 13)))
        for name, value in _numbers(season):
            values.setdefault(name, {})[months] = value
    return values


def _numbers(part: BaseModel, prefix: str = "") -> Iterator[tuple[str, float]]:
    for name, value in part:
        if isinstance(value, float):
            yield prefix + name, value
        elif isinstance(value, BaseModel) and not prefix:
            yield from _numbers(value, f"{name}: ")


def _month_axis(axes: Axes) -> None:
    axes.set_xticks(range(1, 13), _MONTH_LETTERS)
    axes.grid(False, axis="x")


PLOTS = Plots(ModelPlot, model_views)
