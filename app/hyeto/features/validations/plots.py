"""Plots of the split-sample test."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hyeto.feature import PlotQuery, Plots, View, Views
from hyeto.features.validations.schemas import ValidationResult
from hyeto.hydrology.frequency.distributions import gumbel_variate
from hyeto.hydrology.validation.experiment import Split
from hyeto.hydrology.validation.scores import Scores
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Database
from hyeto.web.figures.layout import panel_title, panels, with_legend
from hyeto.web.figures.scales import PERIOD_LABEL, duration_axis, period_axis
from hyeto.web.figures.style import GREY, INK, category
from hyeto.web.filters import method_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_STATISTICS = {"mean": "Mean (mm)", "standard_deviation": "Standard deviation (mm)"}


class ValidationPlot(PlotQuery):
    view: Literal["scores", "errors", "statistics"] | None = None


def validation_views(
    _: Database, job: FinishedJob[Any, ValidationResult], query: PlotQuery
) -> Views:
    splits, periods = job.result.splits, job.result.return_periods_years
    views = {
        "scores": View(
            "Loss on the years left out",
            partial(scores, splits, periods),
            "Below 1, a method beat a GEV fitted to the same years.",
        ),
        "errors": View(
            "Error against a GEV of the whole record",
            partial(errors, splits, periods),
            "The whole record holds the fitted years, which favours the GEV.",
        ),
    }
    if any(split.models for split in splits):
        views["statistics"] = View(
            "Statistics of the annual maxima", partial(maxima_statistics, splits)
        )
    return views


def scores(splits: Sequence[Split], periods_years: list[float], width: int) -> Figure:
    label = "Loss over a GEV's (ratio)"
    return _by_period(splits, periods_years, width, label, lambda row: row.score)


def errors(splits: Sequence[Split], periods_years: list[float], width: int) -> Figure:
    label = "Mean error (%)"
    return _by_period(splits, periods_years, width, label, lambda s: np.mean(s.error_percent, 0))


def maxima_statistics(splits: Sequence[Split], width: int) -> Figure:
    """Whether simulated years bring the fitted years' statistics nearer the whole record's."""
    cells = [(split, name) for split in splits if split.models for name in _STATISTICS]
    figure, axes = panels(width, len(cells), "Duration", min_width=300, group=2)
    for panel, (split, statistic) in zip(axes, cells, strict=True):
        for number, model in enumerate(split.models):
            rows = [row for row in model.maxima_statistics if row.statistic == statistic]
            durations = [row.duration_minutes or 0 for row in rows]
            panel.errorbar(
                durations,
                [row.simulated_mean for row in rows],
                [row.simulated_standard_deviation for row in rows],
                lw=1,
                label=f"{method_name('augmented', model.model_kind)} ± SD",
                **category(number),
            )
        panel.plot(durations, [row.entire for row in rows], color=INK, label="Whole record")
        panel.plot(durations, [r.observed for r in rows], "--", color=GREY, label="Fitted years")
        panel.set_ylabel(_STATISTICS[statistic])
        duration_axis(panel, durations)
        panel_title(panel, _split_name(split))
    return with_legend(figure)


def _split_name(split: Split) -> str:
    return f"Fitted to {split.first_year}-{split.last_year} ({split.fitted_years} years)"


def _by_period(
    splits: Sequence[Split],
    periods_years: list[float],
    width: int,
    label: str,
    measure: Callable[[Scores], ArrayLike],
) -> Figure:
    figure, axes = panels(width, len(splits), PERIOD_LABEL, label, min_width=300)
    for panel, split in zip(axes, splits, strict=True):
        for number, trial in enumerate(split.trials):
            if trial.scores:
                name = method_name(trial.method, trial.model_kind)
                line = gumbel_variate(periods_years), measure(trial.scores)
                panel.plot(*line, lw=1.2, label=name, **category(number))
        period_axis(panel, periods_years)
        panel_title(panel, _split_name(split))
    return with_legend(figure)


PLOTS = Plots(ValidationPlot, validation_views)
