"""Views of a record, and of the events and patterns in it."""

from __future__ import annotations

from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.patterns.classification import Classification
from hyeto.hydrology.quality.report import find_all
from hyeto.hydrology.series import Series, to_datetime, to_minute
from hyeto.plots import events, patterns, records
from hyeto.resources.common.resource import Finished, load_record
from hyeto.resources.event_sets.schemas import Event, EventSetResult
from hyeto.resources.event_sets.store import stored_events
from hyeto.resources.gauges.schemas import Record
from hyeto.resources.plots.schemas import EventSetPlot, PlotQuery, RecordPlot
from hyeto.resources.plots.view import View, Views
from hyeto.storage.database import Database

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def record_views(
    database: Database, gauge_id: str, record: Record, query: RecordPlot, year_start_month: int = 1
) -> Views:
    load = cache(partial(load_record, database, gauge_id, record.version))
    excluded = [(each.start, each.end) for each in record.exclusions]
    return {
        "record": View(
            "The record, with its gaps and flags",
            lambda width: records.record(_window(load(), query), find_all(load()), excluded, width),
            "Any flags stand along the top, and grey marks what is missing.",
        ),
        "annual_totals": View(
            "Annual totals",
            lambda width: records.annual_totals(load(), year_start_month, width),
            "A year gives annual maxima if 90 % of it is observed.",
        ),
    }


def made_record_views(database: Database, work: Finished[Any, Any], query: RecordPlot) -> Views:
    """Of work whose result has a `record`. A dry run has none."""
    if work.result.record is None:
        return {}
    gauge_id = getattr(work.result, "gauge_id", None) or work.request.gauge_id
    month = getattr(work.request, "year_start_month", 1)
    return record_views(database, gauge_id, work.result.record, query, month)


def event_views(
    database: Database, work: Finished[Any, EventSetResult], query: EventSetPlot
) -> Views:
    gauges = [each for each in work.result.gauges if query.gauge_id in (None, each.gauge_id)]
    if not gauges:
        raise Refusal("That gauge is not in this event set.", "Check the id.", field="gauge_id")
    if not any(each.count for each in gauges):
        return {}

    def load() -> list[Event]:
        with database.read() as session:
            found = stored_events(session, work.id)
        return [each for each in found if query.gauge_id in (None, each.gauge_id)]

    def sizes(width: int) -> Figure:
        rows = [(each.duration_minutes, each.depth_mm, each.touches_missing) for each in load()]
        duration, depth, incomplete = map(np.array, zip(*rows, strict=True))
        return events.sizes(duration, depth, incomplete, width)

    def months(width: int) -> Figure:
        starts = np.array([each.start.month for each in load()])
        return events.by_month(starts, sum(each.observed_years for each in gauges), width)

    views, areal = {}, work.result.areal
    daily = areal.daily if areal and not query.gauge_id else gauges[0].daily
    if daily and daily.length_days:
        views["histograms"] = View(
            "Histograms with their fitted laws",
            partial(events.cluster_laws, daily),
            "A long record fails the test on differences too small to matter.",
        )
    if daily and daily.nth_day_depth_mm:
        views["nth_days"] = View("Rain on each day of an event", partial(events.nth_days, daily))
    return views | {
        "sizes": View("Depth and duration of each event", sizes),
        "months": View("Events by month", months),
    }


def pattern_views(_: Database, work: Finished[Any, Classification], query: PlotQuery) -> Views:
    views = {
        "mass_curves": View(
            "Mass curves of the patterns",
            partial(patterns.mass_curves, work.result),
            "Each pattern's share of the storms is in brackets.",
        )
    }
    if any(len(each.classes) > 1 for each in work.result.contingency):
        views["occurrence"] = View(
            "When each pattern occurs", partial(patterns.occurrence, work.result)
        )
    return views


def _window(series: Series, query: RecordPlot) -> Series:
    start, step, size = series.start_minute, series.step_minutes, series.depth_mm.size
    first = max((to_minute(query.start) - start) // step, 0) if query.start else 0
    stop = min(-((start - to_minute(query.end)) // step), size) if query.end else size
    if stop <= first:
        raise Refusal(
            "No step of the record lies between start and end.",
            f"It runs from {to_datetime(start)} to {to_datetime(series.end_minute)}.",
            field="start",
        )
    return Series(start + first * step, step, series.depth_mm[first:stop])
