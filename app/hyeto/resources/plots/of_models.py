"""Views of a model, of its simulations, and of a validation."""

from functools import partial
from typing import Any

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.daily.diagnostics import DailyDiagnostics
from hyeto.hydrology.generators.pulse.diagnostics import PulseDiagnostics
from hyeto.plots import frequency, models, validation
from hyeto.resources.common.resource import Finished
from hyeto.resources.models.schemas import ModelResult
from hyeto.resources.plots.schemas import PlotQuery
from hyeto.resources.plots.view import View, Views
from hyeto.resources.simulations.blocks import read_years
from hyeto.resources.simulations.schemas import SimulationResult
from hyeto.resources.validations.schemas import ValidationResult
from hyeto.storage.database import Database


def model_views(_: Database, work: Finished[Any, ModelResult], query: PlotQuery) -> Views:
    views, diagnostics = {}, work.result.diagnostics
    if diagnostics.checks:
        views["checks"] = View(
            "Observed against simulated statistics",
            partial(models.checks, diagnostics.checks),
            "Each bar spans simulated records as long as the observed one.",
        )
    if isinstance(diagnostics.fit, PulseDiagnostics):
        views["moments"] = View("Moments by month", partial(models.moments, diagnostics.fit))
    if isinstance(diagnostics.fit, DailyDiagnostics) and diagnostics.fit.tail:
        views["tail"] = View("The tail of daily depths", partial(models.tail, diagnostics.fit))
    draw = partial(models.parameters, work.result.parameters)
    return views | {"parameters": View("Parameters by month", draw)}


def simulation_views(
    database: Database, work: Finished[Any, SimulationResult], query: PlotQuery
) -> Views:
    def load() -> tuple[FloatArray, FloatArray]:
        with database.read() as session:
            return read_years(session, work.id)

    durations = work.result.durations_minutes
    return {
        "annual_maxima": View(
            "Simulated annual maxima, uncorrected",
            lambda width: frequency.simulated_maxima(durations, load()[0], width),
        ),
        "annual_totals": View(
            "Simulated annual totals", lambda width: frequency.simulated_totals(load()[1], width)
        ),
    }


def validation_views(_: Database, work: Finished[Any, ValidationResult], query: PlotQuery) -> Views:
    splits, periods = work.result.splits, work.result.return_periods_years
    views = {
        "scores": View(
            "Loss on the years left out",
            partial(validation.scores, splits, periods),
            "Below 1, a method beat a GEV fitted to the same years.",
        ),
        "errors": View(
            "Error against a GEV of the whole record",
            partial(validation.errors, splits, periods),
            "The whole record holds the fitted years, which favours the GEV.",
        ),
    }
    if any(split.models for split in splits):
        views["statistics"] = View(
            "Statistics of the annual maxima", partial(validation.maxima_statistics, splits)
        )
    return views
