"""Reading a file once, and importing each of its stations into a gauge of its own."""

from dataclasses import replace

from pydantic import ValidationError

from hyeto.core.errors import Problem, Refusal
from hyeto.core.warnings.stations import STATIONS_LEFT_OUT
from hyeto.features.gauge_imports.schemas import (
    MAX_STATIONS,
    FailedStation,
    GaugeImportRequest,
    GaugeImportResult,
    ImportedStation,
)
from hyeto.features.gauge_imports.storing import describe_station, gauge_name, store_station
from hyeto.formats.readers.files.archives import gathered
from hyeto.formats.readers.network.finding import Station, stations_of
from hyeto.formats.readers.options import ReadOptions
from hyeto.formats.readers.reading import counted, listed
from hyeto.formats.readers.tables.stations import same_stations
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.steps import step_id_of
from hyeto.storage.jobs import find_job
from hyeto.storage.uploads import read_upload


def prepare(inputs: Inputs, request: GaugeImportRequest) -> GaugeImportRequest:
    if request.station:
        cause = "The option station takes one station into a gauge that exists."
        raise Refusal(cause, "Set stations instead, once for each.", field="station")
    # Two such jobs at once could both find a name free.
    inputs.lane = None if request.dry_run else "gauge-imports"
    inputs.queue = "long"
    return request


def compute(run: Run, request: GaugeImportRequest) -> Outcome[GaugeImportResult]:
    run.progress(0, "Finding the stations")
    with run.database.read() as session:
        content = gathered(read_upload(session, run.job_id))
    options = ReadOptions.based_on(request)
    arrangement, found = stations_of(content, options, request.stations_in, request.stations)
    stations = _chosen(found, request.stations)
    gauges, failures = list[ImportedStation](), []
    for number, station in enumerate(stations):
        run.progress(number / len(stations), f"Station {number + 1} of {len(stations)}")
        try:
            import_id = step_id_of(run.job_id, number + 1)
            gauges.append(_import(run, request, station, import_id, {g.name for g in gauges}))
        except Refusal as refusal:
            (fault,) = Problem.from_refusal(refusal).errors
            failures.append(FailedStation(station=station.key, error=fault))
    if not gauges:
        key, fault = failures[0].station, failures[0].error
        cause = f"No station could be imported. The first is {key!r}: {fault.cause}"
        raise Refusal(cause, fault.remedy, field=fault.field)
    count, names = counted(len(stations), "station"), listed(f.station for f in failures)
    warnings = [STATIONS_LEFT_OUT(count=count, names=names)] if failures else []
    result = GaugeImportResult(stations_in=arrangement, gauges=gauges, failures=failures)
    return Outcome(result, f"stations in {arrangement}", warnings)


def _chosen(found: list[Station], wanted: list[str]) -> list[Station]:
    keys, chosen = [station.key for station in found], set()
    for name in wanted:
        if len(same := same_stations(keys, name)) != 1:
            remedy = f"Set stations to some of {listed(keys, 30)}."
            raise Refusal(f"The file has no station {name!r}.", remedy, field="stations")
        chosen.add(same[0])
    stations = [station for station in found if not wanted or station.key in chosen]
    if not stations:
        raise Refusal("The file has no station with rain.", "Send one that has.")
    if len(stations) > MAX_STATIONS:
        raise Refusal(
            f"The file has {len(stations):,} stations, and a request takes {MAX_STATIONS:,}.",
            f"Set stations to some of {listed(keys)}, or send the file in parts.",
            field="stations",
        )
    return stations


def _import(
    run: Run, request: GaugeImportRequest, station: Station, import_id: str, names: set[str]
) -> ImportedStation:
    """Import a station, unless an earlier attempt at this job has."""
    with run.database.read() as session:
        if find_job(session, import_id):
            return describe_station(session, station, import_id)
    try:
        ReadOptions.based_on(station.options)
    except ValidationError:
        cause = "Its name is over 200 characters long, or has a control character."
        raise Refusal(cause, "Rename it in the file.") from None
    reading, place = station.read()
    place = replace(place, name=gauge_name(station, place, names))
    with run.write() as session, session.begin_nested() as attempt:
        store_station(session, request, station, reading, place, import_id)
        imported = describe_station(session, station, import_id)
        if request.dry_run:
            attempt.rollback()
    return imported


GAUGE_IMPORTS = Resource(
    "gauge-imports", "import of gauges", GaugeImportRequest, GaugeImportResult, prepare, compute
)
