"""Which gauges are near and alike enough to be pooled. The limits are this project's own."""

import math
from dataclasses import dataclass

EARTH_RADIUS_KM = 6371.0

_MIN_YEARS = 10
_MAX_RAIN_RATIO = 2
_MAX_ELEVATION_GAP_M = 500


@dataclass(frozen=True)
class Site:
    """Where a gauge stands, and what its record holds."""

    latitude: float
    longitude: float
    elevation_m: float | None
    step_minutes: int
    observed_years: float
    total_mm: float

    def distance_km(self, other: "Site") -> float:
        """Return the great-circle distance, d = 2 R asin(sqrt(h)), by the haversine formula.

        h = sin^2(dlat / 2) + cos(lat1) cos(lat2) sin^2(dlon / 2)
        """
        here, there = math.radians(self.latitude), math.radians(other.latitude)
        east = math.radians(other.longitude - self.longitude)
        h = (
            math.sin((there - here) / 2) ** 2
            + math.cos(here) * math.cos(there) * math.sin(east / 2) ** 2
        )
        return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(h, 1)))

    def can_pool(self, other: "Site") -> bool:
        """Return whether `other` suits this gauge's pool.

        It needs 10 observed years, a step that adds up to this one's, yearly rain within a factor
        of 2, and an elevation within 500 m if both are known. A copy of this record does not suit.
        """
        if other.observed_years < _MIN_YEARS or self.step_minutes % other.step_minutes:
            return False
        if self.is_copy_of(other):
            return False
        if (
            self.elevation_m is not None
            and other.elevation_m is not None
            and abs(self.elevation_m - other.elevation_m) > _MAX_ELEVATION_GAP_M
        ):
            return False
        rain = self.total_mm * other.observed_years, other.total_mm * self.observed_years
        return 0 < max(rain) <= _MAX_RAIN_RATIO * min(rain)

    def is_copy_of(self, other: "Site") -> bool:
        """Return whether both hold the same record, which would count its years twice."""
        return (self.total_mm, self.observed_years) == (other.total_mm, other.observed_years)
