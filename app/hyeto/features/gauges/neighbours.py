"""The nearest gauges that suit a gauge's pool."""

import math
from typing import Annotated

from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.frequency.neighbours import EARTH_RADIUS_KM, Site
from hyeto.storage import Session
from hyeto.storage.gauges import measured_between_latitudes
from hyeto.storage.tables import GaugeRow, RecordRow


class NeighbourQuery(Value):
    count: Annotated[int, Field(ge=1, le=100)] = 8
    """The largest number of gauges to give."""
    max_distance_km: Annotated[float, Field(gt=0, le=2000)] = 200


class Neighbour(Value):
    gauge_id: str
    """The id of the gauge."""
    name: str
    """The name of the gauge."""
    record_version: int
    """The version of the gauge's record."""
    distance_km: float
    """Its distance from the gauge that was asked about."""
    observed_years: float
    """The length of the record, without its missing steps."""


class Neighbours(Value):
    items: list[Neighbour]
    """The gauges that suit the pool, with the nearest first."""


def _site(gauge: GaugeRow, record: RecordRow) -> Site:
    if gauge.latitude is None or gauge.longitude is None:
        raise Refusal(
            f"The gauge {gauge.name!r} has no position, so its neighbours are unknown.",
            f"Send its latitude and longitude with PATCH /v1/gauges/{gauge.id}.",
            field="gauge_id",
        )
    return Site(
        gauge.latitude,
        gauge.longitude,
        gauge.elevation_m,
        record.step_minutes,
        record.observed_years,
        record.total_mm,
    )


def nearest_suitable(
    session: Session, gauge: GaugeRow, record: RecordRow, query: NeighbourQuery
) -> list[Neighbour]:
    """Synthetic gauges and derived records are never offered, nor is one record offered twice."""
    here, reach = _site(gauge, record), math.degrees(query.max_distance_km / EARTH_RADIUS_KM)
    rows = measured_between_latitudes(session, here.latitude - reach, here.latitude + reach)
    candidates = [
        (_site(other, latest), other, latest) for other, latest in rows if other is not gauge
    ]
    chosen: dict[Site, Neighbour] = {}
    for site, other, latest in sorted(candidates, key=lambda found: here.distance_km(found[0])):
        if (distance_km := here.distance_km(site)) > query.max_distance_km or len(
            chosen
        ) == query.count:
            break
        if here.can_pool(site) and not any(map(site.is_copy_of, chosen)):
            chosen[site] = Neighbour(
                gauge_id=other.id,
                name=other.name,
                record_version=latest.version,
                distance_km=round(distance_km, 3),
                observed_years=round(site.observed_years, 2),
            )
    return list(chosen.values())
