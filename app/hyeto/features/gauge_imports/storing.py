"""Storing one station: its gauge and the gauge's import, in one transaction."""

from collections.abc import Collection

from hyeto.core.errors import Conflict
from hyeto.features.gauge_imports.schemas import GaugeImportRequest, ImportedStation
from hyeto.features.gauges import NewGauge, create_gauge
from hyeto.features.imports import IMPORTS, ImportRequest, commit_reading
from hyeto.formats.readers.network.finding import Station
from hyeto.formats.readers.network.places import Place
from hyeto.formats.readers.reading import Reading
from hyeto.jobs.execution import record_outcome
from hyeto.jobs.submission import submit
from hyeto.storage import Session, lifecycle
from hyeto.storage.gauges import GaugeQuery, get_gauge, list_gauges
from hyeto.storage.locks import lock_row
from hyeto.storage.tables import GaugeRow

_MAX_NAME_LENGTH = 200
_SAME_PLACE_DEGREES = 0.05


def gauge_name(station: Station, place: Place, used: Collection[str]) -> str:
    """Return the station's name, with its number if an earlier station has the same."""
    name = place.name or station.key
    if name[:_MAX_NAME_LENGTH] in used:
        name = f"{name[: _MAX_NAME_LENGTH // 2]} ({station.key})"
    return name[:_MAX_NAME_LENGTH]


def store_station(
    session: Session,
    request: GaugeImportRequest,
    station: Station,
    reading: Reading,
    place: Place,
    import_id: str,
) -> None:
    """Make the gauge of `place`, and an import of it that has succeeded."""
    gauge = _gauge_for(session, request, station, place)
    asked = ImportRequest.based_on(
        station.options,
        gauge_id=gauge.id,
        **request.model_dump(include={"filename", "dry_run", "size_bytes", "sha256"}),
    )
    job = submit(session, resource=IMPORTS, request=asked, job_id=import_id)
    if (token := lifecycle.claim(session, job.id, "step")) is None:
        cause = f"Another file is being imported into the gauge {gauge.name!r}."
        raise Conflict(cause, "Send this one again when that has ended.")
    record_outcome(session, job, token, asked, commit_reading(job.id, asked, reading)(session))


def _gauge_for(
    session: Session, request: GaugeImportRequest, station: Station, place: Place
) -> GaugeRow:
    taken = list_gauges(session, GaugeQuery(name=place.name, limit=1))
    is_merge = request.name_taken == "merge"
    if taken and is_merge and not lock_row(session, GaugeRow, taken[0].id, "change"):
        return _gauge_for(session, request, station, place)  # That gauge was deleted meanwhile.
    if not taken or request.name_taken == "duplicate":
        description = f"Station {station.key} of {request.filename or 'a file of many stations'}."
        details = NewGauge(**vars(place), region=request.region, description=description)
        return create_gauge(session, details=details)
    gauge, remedy = taken[0], "Rename that gauge, or set name_taken to duplicate."
    cause = f"The gauge {gauge.id} is already called {place.name!r}"
    if request.name_taken == "refuse":
        remedy = "Set name_taken to merge, to add this rain to it, or to duplicate."
    elif len(taken) > 1:
        cause += ", and so is another"
    elif _is_elsewhere(gauge, place):
        cause += ", and it is at another position"
    else:
        return gauge
    raise Conflict(f"{cause}.", remedy, field="name_taken")


def _is_elsewhere(gauge: GaugeRow, place: Place) -> bool:
    pairs = (gauge.latitude, place.latitude), (gauge.longitude, place.longitude)
    return any(
        abs(own - other) > _SAME_PLACE_DEGREES
        for own, other in pairs
        if own is not None and other is not None
    )


def describe_station(session: Session, station: Station, import_id: str) -> ImportedStation:
    job = IMPORTS.finished(session, import_id)
    gauge, is_stored = get_gauge(session, job.request.gauge_id), not job.request.dry_run
    return ImportedStation.based_on(
        job.result,
        station=station.key,
        name=gauge.name,
        latitude=gauge.latitude,
        longitude=gauge.longitude,
        elevation_m=gauge.elevation_m,
        gauge_id=gauge.id if is_stored else None,
        import_id=job.id if is_stored else None,
        warnings=job.warnings,
    )
