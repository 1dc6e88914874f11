"""Warnings that a feature raises, because they depend on what is stored."""

from functools import cache

from hyeto.core.warnings import ResultWarning
from tests.support.data import series_of
from tests.warnings.rain import WHOLE_YEAR, daily, hourly
from tests.warnings.table import case

SMALL = series_of([0, 1, 2, 4, 0])


def warnings_of(job):
    assert job["status"] == "succeeded", job["error"]
    return [ResultWarning.model_validate(warning) for warning in job["warnings"]]


@case("note", "steps of 30 min were summed to the record's 1 h")
def summed_to_record_step(faulty, api):
    file = series_of([0, 0, 1, 0], 30) if faulty else series_of([0, 1])
    return warnings_of(api.upload(api.load(SMALL), file))


@case("check", "1 stored depth")
def depths_replaced(faulty, api):
    return warnings_of(api.upload(api.load(SMALL), series_of([0, 9 if faulty else 1, 2])))


def exclude(api, gauge, hour):
    period = {"start": f"2001-01-01T0{hour}:00", "end": f"2001-01-01T0{hour + 1}:00"}
    return api.compute("record-edits", gauge_id=gauge, action="exclude", **period)


def edited_gauge(api):
    """The hour from 03:00 is excluded, in version 2."""
    gauge = api.load(SMALL)
    exclude(api, gauge, 3)
    return gauge


@case("check", "exclusions of version 2")
def exclusions_dropped(faulty, api):
    return warnings_of(api.upload(edited_gauge(api), SMALL, mode="replace" if faulty else "merge"))


@case("note", "stays excluded")
def period_excluded(faulty, api):
    return warnings_of(api.upload(edited_gauge(api), SMALL if faulty else SMALL.part(0, 2)))


@case("note", "was already excluded")
def nothing_changed(faulty, api):
    return warnings_of(exclude(api, edited_gauge(api), 3 if faulty else 1))


@cache
def hourly_gauge(api):
    return api.load(series_of(hourly(6)))


@cache
def daily_gauge(api):
    return api.load(series_of(daily(10), 1440))


@cache
def preset(api):
    return api.compute("models", preset="hong-kong")


@cache
def fitted(api, kind):
    """A model of the hourly gauge."""
    options = {"seasons": [WHOLE_YEAR]}
    return api.compute("models", gauge_id=hourly_gauge(api), kind=kind, options=options, seed=1)


@case("note", "pattern A2")
def borrowed_spread(faulty, api):
    return warnings_of(preset(api) if faulty else fitted(api, "event"))


@case("note", "lognormal")
def published_laws(faulty, api):
    return warnings_of(preset(api) if faulty else fitted(api, "event"))


def table(api, minutes=1440, **request):
    cells = {"durations_minutes": [minutes], "return_periods_years": [2, 5]}
    return warnings_of(api.compute("ddf-tables", **cells, **request, seed=1))


@case("check", "preset or posted model")
def unknown_real_years(faulty, api):
    model = preset(api) if faulty else fitted(api, "event")
    return table(api, model_id=model["id"], simulated_years=100)


@case("check", "only the larger storms")
def storms_only(faulty, api):
    model = fitted(api, "event" if faulty else "daily_cluster")
    return table(api, 7200, model_id=model["id"], simulated_years=100)


@cache
def derived_gauge(api, years):
    """So many simulated years, from a model of six measured ones, at a step of 6 h."""
    model = fitted(api, "daily_cluster")
    simulation = api.compute("simulations", model_id=model["id"], years=years, seed=1)
    sources = {"simulation_id": simulation["id"], "donor_gauge_id": hourly_gauge(api)}
    return api.compute("disaggregations", **sources, step_minutes=360, seed=1)["result"]["gauge_id"]


@case("check", "a simulation that rests on 6 measured years")
def derived_record(faulty, api):
    return table(api, 360, gauge_id=derived_gauge(api, 20) if faulty else hourly_gauge(api))


@case("note", "only 6 of its years")
def shortened_neighbour(faulty, api):
    neighbour = derived_gauge(api, 20 if faulty else 6)
    return table(api, gauge_id=daily_gauge(api), pool_gauge_ids=[neighbour])


@case("note", "no model")
def part_not_made(faulty, api):
    """No storm reaches the threshold, so the event model has nothing to fit."""
    study = api.compute(
        "studies",
        gauge_id=hourly_gauge(api),
        model_kind="event",
        events={"min_depth_mm": 5000 if faulty else 20},
        durations_minutes=[60, 360],
        storm_durations_minutes=[360],
        storm_return_periods_years=[10],
        seed=1,
    )
    return warnings_of(study)


@case("check", "since version 1")
def large_change(faulty, api):
    gauge = api.load(series_of(daily(5), 1440))
    model = api.compute("models", gauge_id=gauge, kind="resampled_event", seed=1)
    schedule = api.post("schedules", json={"model_id": model["id"], "on_new_data": True}).json()
    api.run_queued()
    api.upload(gauge, series_of(daily(5) * (2 if faulty else 1.01), 1440))
    return warnings_of(api.compute(f"schedules/{schedule['id']}/versions"))
