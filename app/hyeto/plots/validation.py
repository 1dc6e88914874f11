"""The split-sample test."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hyeto.hydrology.validation.experiment import Split
from hyeto.hydrology.validation.scores import Scores
from hyeto.plots.layout import panel_title, panels, with_legend
from hyeto.plots.scales import PERIOD_LABEL, duration_axis, gumbel, period_axis
from hyeto.plots.style import GREY, INK, category

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STATISTICS = {"mean": "Mean (mm)", "standard_deviation": "Standard deviation (mm)"}


def method_name(method: str, detail: str | None = None) -> str:
    """Such as "Augmented (resampled event)"."""
    return (method.capitalize() + (f" ({detail})" if detail else "")).replace("_", " ")


def scores(splits: Sequence[Split], periods_years: list[float], width: int) -> Figure:
    label = "Loss over a GEV's (ratio)"
    return _by_period(splits, periods_years, width, label, lambda each: each.score)


def errors(splits: Sequence[Split], periods_years: list[float], width: int) -> Figure:
    label = "Mean error (%)"
    return _by_period(splits, periods_years, width, label, lambda s: np.mean(s.error_percent, 0))


def maxima_statistics(splits: Sequence[Split], width: int) -> Figure:
    """Whether simulated years bring the fitted years' statistics nearer the whole record's."""
    cells = [(split, name) for split in splits if split.models for name in _STATISTICS]
    figure, axes = panels(width, len(cells), "Duration", least_width=300, group=2)
    for each, (split, statistic) in zip(axes, cells, strict=True):
        for number, model in enumerate(split.models):
            rows = [row for row in model.maxima_statistics if row.statistic == statistic]
            durations = [row.duration_minutes or 0 for row in rows]
            each.errorbar(
                durations,
                [row.simulated_mean for row in rows],
                [row.simulated_standard_deviation for row in rows],
                lw=1,
                label=f"{method_name('augmented', model.model_kind)} ± SD",
                **category(number),
            )
        each.plot(durations, [row.entire for row in rows], color=INK, label="Whole record")
        each.plot(durations, [r.observed for r in rows], "--", color=GREY, label="Fitted years")
        each.set_ylabel(_STATISTICS[statistic])
        duration_axis(each, durations)
        panel_title(each, _split_name(split))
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
    figure, axes = panels(width, len(splits), PERIOD_LABEL, label, least_width=300)
    for each, split in zip(axes, splits, strict=True):
        for number, trial in enumerate(split.trials):
            if trial.scores:
                name = method_name(trial.method, trial.model_kind)
                line = gumbel(periods_years), measure(trial.scores)
                each.plot(*line, lw=1.2, label=name, **category(number))
        period_axis(each, periods_years)
        panel_title(each, _split_name(split))
    return with_legend(figure)
