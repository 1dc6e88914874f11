"""Plots of a simulation's annual maxima and totals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.feature import PlotQuery, Plots, View, Views
from hyeto.features.simulations.blocks import read_years
from hyeto.features.simulations.schemas import SimulationResult
from hyeto.hydrology.arrays import FloatArray
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Database
from hyeto.web.figures.layout import (
    single,
    with_legend,
)
from hyeto.web.figures.scales import (
    PERIOD_LABEL,
    period_axis,
    ranked,
    shown_durations,
    whole_numbers,
)
from hyeto.web.figures.style import BLUE, INK, ordered

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SimulationPlot(PlotQuery):
    view: Literal["annual_maxima", "annual_totals"] | None = None


def simulation_views(
    database: Database, job: FinishedJob[Any, SimulationResult], query: PlotQuery
) -> Views:
    def load() -> tuple[FloatArray, FloatArray]:
        with database.read() as session:
            return read_years(session, job.id)

    durations = job.result.durations_minutes
    return {
        "annual_maxima": View(
            "Simulated annual maxima, uncorrected",
            lambda width: simulated_maxima(durations, load()[0], width),
        ),
        "annual_totals": View(
            "Simulated annual totals", lambda width: simulated_totals(load()[1], width)
        ),
    }


def simulated_maxima(durations_minutes: list[int], depth_mm: FloatArray, width: int) -> Figure:
    """`depth_mm` is [year][duration]."""
    figure, axes = single(width, PERIOD_LABEL, "Annual maximum (mm)")
    shown = shown_durations(durations_minutes)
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


PLOTS = Plots(SimulationPlot, simulation_views)
