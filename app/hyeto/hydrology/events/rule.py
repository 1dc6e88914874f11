"""A user's definition of an event, and the criteria that it gives on one record."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.errors import Refusal
from hyeto.core.values import DurationMinutes, NonNegative, Value
from hyeto.hydrology.events.gaps import GapMethod, estimate_gap
from hyeto.hydrology.events.separation import EventCriteria, separate
from hyeto.hydrology.series import Series

DRY_GAP_MINUTES = 360
"""The default gap. A shorter one splits storms, and the event model then underestimates the depths
at one hour and at one day."""
STORMS_PER_YEAR = 20.0

_PRESETS: dict[str, dict[str, object]] = {
    "wu-patterns": {
        "dry_gap_minutes": 120,
        "min_depth_mm": 50,
        "min_peak_mm_per_hour": 10,
        "combine": "or",
        "min_duration_minutes": 180,
        "strict": True,
    },
    "wu-storm-events": {
        "dry_gap_minutes": 60,
        "min_depth_mm": 30,
        "min_peak_mm_per_hour": 10,
        "combine": "and",
    },
}


class EventRule(Value):
    """What separates storms, and which of them count as events.

    If no threshold is given, thresholds are chosen to give about `storms_per_year` events a year.
    """

    preset: Literal["wu-patterns", "wu-storm-events"] | None = None
    """The criteria of one of the two papers by Wu et al. (2006). Other fields override it."""
    dry_gap_minutes: DurationMinutes | None = None
    """The dry spell that separates storms. The default is 360."""
    dry_gap_method: GapMethod | None = None
    """A method that estimates the gap from the record, instead of dry_gap_minutes."""
    min_depth_mm: NonNegative | None = None
    """The depth that makes a storm an event. Zero keeps every storm."""
    min_peak_mm_per_hour: NonNegative | None = None
    """The peak intensity that makes a storm an event."""
    peak_window_minutes: DurationMinutes = 60
    """The peak is the largest mean intensity over this window, rounded up to whole steps."""
    combine: Literal["and", "or"] = "or"
    """Whether a storm must pass both thresholds, or either."""
    min_duration_minutes: Annotated[int, Field(ge=0, le=90 * 1440)] = 0
    """The shortest storm that counts as an event."""
    strict: bool = False
    """If true, the gap, depth and peak must be exceeded, not just reached."""
    storms_per_year: Annotated[float, Field(gt=0, le=1000)] | None = None
    """The number of events a year to aim at when no threshold is given. The default is 20."""

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        stated = {name for name, value in given.items() if value is not None}
        if {"dry_gap_minutes", "dry_gap_method"} <= stated:
            raise ValueError("Give dry_gap_minutes or dry_gap_method, not both.")
        defaults = {"dry_gap_minutes": DRY_GAP_MINUTES} | _PRESETS.get(str(given.get("preset")), {})
        if "dry_gap_method" in stated:
            del defaults["dry_gap_minutes"]
        if not {"min_depth_mm", "min_peak_mm_per_hour"} & (stated | defaults.keys()):
            defaults["storms_per_year"] = STORMS_PER_YEAR
        elif "storms_per_year" in stated:
            raise ValueError("Give storms_per_year or thresholds (or a preset), not both.")
        return given | {name: value for name, value in defaults.items() if name not in stated}

    def criteria_for(self, series: Series) -> EventCriteria:
        """Return this rule's criteria for a record, estimating what the rule leaves open."""
        method = self.dry_gap_method
        gap = estimate_gap(series, method) if method else self.dry_gap_minutes
        if not gap:
            raise Refusal(
                f"The {method} method finds no gap of ten days or less here.",
                "Give dry_gap_minutes, or use another method.",
                field="dry_gap_method",
            )
        depth, peak = self.min_depth_mm, self.min_peak_mm_per_hour
        if self.storms_per_year:
            depth, peak = self._thresholds(series, gap, self.storms_per_year)
        return EventCriteria.based_on(
            self, dry_gap_minutes=gap, min_depth_mm=depth, min_peak_mm_per_hour=peak
        )

    def _thresholds(self, series: Series, gap: int, per_year: float) -> tuple[float, float]:
        """Return a depth and a peak intensity that select about `per_year` storms a year.

        Both thresholds have the same rank among the record's storms. At most half of all storms
        are selected, so that drizzle in a desert is not taken for events. This is this project's
        own method.
        """
        storms = separate(series, gap, strict=self.strict)
        storms = storms[storms.duration_minutes >= self.min_duration_minutes]
        if not len(storms):
            return 0.0, 0.0
        target = min(per_year * series.observed_years, len(storms) / 2)
        sizes = np.array([storms.depth_mm, storms.peak_mm_per_hour(self.peak_window_minutes)])
        ranked = -np.sort(-sizes)
        # Each storm's rank by depth and by peak. Storms that tie share a rank, and pass together.
        ranks = np.array([np.searchsorted(-r, -s) for r, s in zip(ranked, sizes, strict=True)])
        needed = ranks.max(axis=0) if self.combine == "and" else ranks.min(axis=0)
        passing = np.cumsum(np.bincount(needed))
        depth, peak = ranked[:, np.abs(passing - target).argmin()]
        return float(depth), float(peak)
