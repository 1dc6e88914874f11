"""Views of what is designed with: tables, storms and floods."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.frequency.table import fixed_interval_factors
from hyeto.plots import frequency, runoff, storms
from hyeto.plots.validation import method_name
from hyeto.resources.common.resource import Finished, Inputs
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.ddf_tables.schemas import DdfRequest, DdfResult
from hyeto.resources.design_storms.compute import DESIGN_STORMS
from hyeto.resources.design_storms.schemas import DesignStormResult
from hyeto.resources.plots.schemas import PlotQuery, StormPlot, TablePlot
from hyeto.resources.plots.view import View, Views
from hyeto.resources.runoff.parts import read_routed
from hyeto.resources.runoff.schemas import RunoffResult
from hyeto.resources.studies.schemas import StudyResult
from hyeto.storage.database import Database

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FinishedTable = Finished[DdfRequest, DdfResult]


def table_names(tables: list[FinishedTable]) -> list[str]:
    """By method and law, and numbered where those are alike."""
    names: list[str] = []
    for table in tables:
        method, law = table.result.method, table.result.distribution or ""
        shown = "" if method == "recommended" else law.replace("gev", "GEV")
        name = method_name(method, shown)
        names.append(f"{name} {len(names) + 1}" if name in names else name)
    return names


def table_views(database: Database, work: FinishedTable, query: TablePlot) -> Views:
    table, maxima, views = work.result, _maxima(work), {}
    durations = [query.duration_minutes] if query.duration_minutes else table.durations_minutes
    if durations[0] not in table.durations_minutes:
        known = ", ".join(map(str, table.durations_minutes))
        cause = f"The table has no duration of {durations[0]} minutes."
        raise Refusal(cause, f"Use one of {known}.", field="duration_minutes")
    if query.compare_with:
        with database.read() as session:
            inputs = Inputs(session)
            tables = [
                work,
                *(inputs.result(DDF_TABLES, i, "compare_with") for i in query.compare_with),
            ]
        named = list(zip(table_names(tables), (each.result for each in tables), strict=True))
        views["comparison"] = View(
            "Tables compared", partial(frequency.comparison, named, maxima, durations)
        )
    elif query.view == "comparison":
        raise Refusal("A comparison needs other tables.", "Give their ids.", field="compare_with")
    views |= {
        "ddf": View("Depth-duration-frequency", partial(frequency.depth_curves, table, maxima)),
        "idf": View(
            "Intensity-duration-frequency", partial(frequency.intensity_curves, table, maxima)
        ),
        "frequency": View(
            "Frequency curves",
            partial(frequency.frequency_curves, table, maxima, durations),
            "On Gumbel paper" + (", with the maxima at Gringorten's positions." if maxima else "."),
        ),
    }
    if maxima:
        views["annual_maxima"] = View(
            "Annual maxima by year", partial(frequency.maxima_by_year, maxima, durations)
        )
    return views


def storm_views(_: Database, work: Finished[Any, DesignStormResult], query: StormPlot) -> Views:
    chosen = work.result.hyetographs
    if query.member is not None:
        if query.member >= len(chosen):
            cause = f"There is no member {query.member}."
            raise Refusal(cause, f"Use 0 to {len(chosen) - 1}.", field="member")
        chosen = [chosen[query.member]]
    return {
        "hyetographs": View(
            _first_of("Hyetographs", len(chosen)), partial(storms.hyetographs, chosen)
        ),
        "mass_curves": View("Mass curves", partial(storms.mass_curves, chosen)),
    }


def runoff_views(database: Database, work: Finished[Any, RunoffResult], query: PlotQuery) -> Views:
    floods, spreads = work.result.floods, work.result.peak_spreads
    if (curve := work.result.flood_frequency) is None:
        return {
            "hydrographs": View(
                _first_of("Hydrographs at the outlet", len(spreads)),
                partial(runoff.hydrographs, floods, spreads),
            ),
            "peaks": View("Peak flow by duration", partial(runoff.peaks, spreads)),
        }

    def draw(width: int) -> Figure:
        with database.read() as session:
            peaks = read_routed(session, work.id).peak_m3_per_s
        return runoff.flood_frequency(curve, peaks, width)

    return {"frequency": View("Flood frequency", draw)}


def study_views(database: Database, work: Finished[Any, StudyResult], query: PlotQuery) -> Views:
    made = [DESIGN_STORMS.load(database, each).result for each in work.result.design_storm_ids]
    chosen = [storm for each in made for storm in each.hyetographs]
    view = View(_first_of("Hyetographs", len(chosen)), partial(storms.hyetographs, chosen))
    return made_table_views(database, work, TablePlot()) | {"hyetographs": view}


def made_table_views(database: Database, work: Finished[Any, Any], query: TablePlot) -> Views:
    """Of work whose result has a `ddf_table_id`."""
    return table_views(database, DDF_TABLES.load(database, work.result.ddf_table_id), query)


def _first_of(title: str, count: int) -> str:
    most = storms.MAX_PANELS
    return f"{title}: the first {most} of {count:,}" if count > most else title


def _maxima(work: FinishedTable) -> frequency.Maxima | None:
    observed, step = work.result.observed_maxima, work.result.step_minutes
    if not (observed and step):
        return None
    corrected, durations = work.request.fixed_interval_correction, observed.durations_minutes
    depth_mm = np.array(observed.depth_mm) * fixed_interval_factors(durations, step) ** corrected
    return frequency.Maxima(
        observed.years, dict(zip(durations, depth_mm.T, strict=True)), corrected
    )
