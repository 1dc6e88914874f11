"""Temporal patterns that an agency has published, and the choice among them."""

import bisect
import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NoReturn

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import Value, spell_duration
from hyeto.hydrology.design_storms.data_hub import DataHub
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.design_storms.prescribed import MassCurve

Band = Literal["frequent", "intermediate", "rare"]
SetKind = Literal["arr_point", "arr_areal", "atlas14"]

MIN_AREAL_KM2 = 75
MIN_AREAL_MINUTES = 720
"""ARR's areal patterns apply from this area and this duration (ARR 2019, book 2, chapter 5)."""

_STANDARD_AREAS_KM2 = [100, 200, 500, 1000, 2500, 5000, 10_000, 20_000, 40_000]
_AREA_LIMITS_KM2 = [140, 300, 700, 1600, 3500, 7000, 14_000, 28_000]
"""The largest catchment that each standard area serves. The last has no limit."""
_OPTIONS: dict[SetKind, tuple[str, ...]] = {
    "arr_point": ("pattern", "band"),
    "arr_areal": ("pattern", "pattern_area_km2"),
    "atlas14": ("quartile", "huff_percent"),
}


class PublishedPattern(Value):
    """How the rain of one storm is spread over its duration."""

    name: str
    """This is also the name of its hyetographs."""
    duration_minutes: int
    """The duration of the storm."""
    step_minutes: int
    """The pattern's own step."""
    event_id: str | None = None
    """ARR's number for the pattern."""
    band: Band | None = None
    """The AEPs that an ARR point pattern serves."""
    area_km2: float | None = None
    """The standard area of an ARR areal pattern."""
    quartile: int | None = None
    """The quartile of an Atlas 14 curve. Null on such a curve means all cases."""
    huff_percent: float | None = None
    """The percentage of storms that are ahead of an Atlas 14 curve."""
    increments_percent: list[float]
    """The rain in each part of the duration."""
    ends_percent: list[float] | None = None
    """The time at which each part ends, if the parts are not equal."""

    def mass_curve(self) -> MassCurve:
        """Return the pattern as cumulative shares."""
        fallen = np.cumsum([0, *self.increments_percent])
        times = np.array([0, *self.ends_percent]) if self.ends_percent else np.arange(fallen.size)
        return MassCurve(times / times[-1], fallen / fallen[-1])

    def storm(self, target: Target) -> Hyetograph:
        """Return the pattern at a storm's depth and step."""
        if self.ends_percent:
            return target.shaped(self.name, self.mass_curve().shares(target.steps))
        return target.shaped(self.name, np.array(self.increments_percent))


class PatternChoice(Value):
    """Which of a set's patterns to use. `DesignStormRequest` describes the fields."""

    pattern: str | None = None
    band: Band | None = None
    pattern_area_km2: float | None = None
    quartile: int | None = None
    huff_percent: float | None = None


class PatternFile(Value):
    """All that was read from an agency's file."""

    kind: SetKind | None
    """This is None for a Data Hub file without patterns."""
    region: str | None
    patterns: list[PublishedPattern]
    data_hub: DataHub | None = None

    def durations_minutes(self, event_id: str | None = None) -> list[int]:
        """Return the durations that have patterns, or that have the one with this number."""
        found = {p.duration_minutes for p in self.patterns if event_id in (None, p.event_id)}
        if not found:
            _refuse(f"has no pattern {event_id}", "Give an event_id of the set.", "pattern")
        return sorted(found)

    def completed(self, choice: PatternChoice, catchment_km2: float | None) -> PatternChoice:
        """Fill in the defaults of a choice, and refuse the options of other kinds of set."""
        if self.kind is None:
            remedy = "Upload the region's increments file, and give this one as data_hub_id."
            _refuse("is a Data Hub file without patterns", remedy, "pattern_set_id")
        allowed = ("pattern",) if choice.pattern and self.kind != "atlas14" else _OPTIONS[self.kind]
        for name, value in choice:
            if value is not None and name not in allowed:
                remedy = f"Choose its patterns by {' or '.join(_OPTIONS[self.kind])}."
                _refuse(f"cannot use {name} here", remedy, name)
        if self.kind == "atlas14":
            return choice.replace(huff_percent=choice.huff_percent or 50)
        if self.kind == "arr_areal" and not choice.pattern:
            return choice.replace(pattern_area_km2=choice.pattern_area_km2 or catchment_km2)
        return choice

    def choose(
        self, choice: PatternChoice, duration_minutes: int, aep: float | None
    ) -> list[PublishedPattern]:
        """Return the patterns for the storms of one duration and annual exceedance probability."""
        if duration_minutes not in (durations := self.durations_minutes(choice.pattern)):
            what = f"pattern {choice.pattern}" if choice.pattern else "patterns"
            _refuse(
                f"has no {what} of {spell_duration(duration_minutes)}",
                f"Use {', '.join(map(str, durations))} minutes, or leave the duration out.",
                "duration_minutes",
            )
        patterns = [p for p in self.patterns if p.duration_minutes == duration_minutes]
        if choice.pattern:
            return [p for p in patterns if p.event_id == choice.pattern]
        if self.kind == "atlas14":
            return _of_case(patterns, choice.quartile, choice.huff_percent or 50)
        if self.kind == "arr_areal":
            return _of_area(patterns, choice.pattern_area_km2)
        return _of_band(patterns, choice.band or (band_of(aep) if aep else None))


def band_of(aep: float) -> Band:
    """Return ARR's band for an annual exceedance probability (ARR 2019, book 2, chapter 5)."""
    if aep > 0.144:
        return "frequent"
    return "intermediate" if aep > 0.032 else "rare"


def _of_band(patterns: Sequence[PublishedPattern], band: Band | None) -> list[PublishedPattern]:
    if band is None:
        remedy = "Give band (frequent, intermediate or rare), or a table and a return period."
        _refuse("has patterns for each band of AEP, and depth_mm has no AEP", remedy, "band")
    if not (found := [p for p in patterns if p.band == band]):
        duration = spell_duration(patterns[0].duration_minutes)
        _refuse(f"has no {band} patterns of {duration}", "Give a band that it has.", "band")
    return found


def _of_area(
    patterns: Sequence[PublishedPattern], area_km2: float | None
) -> list[PublishedPattern]:
    """A standard area that has fewer patterns than the others borrows those of the next."""
    if area_km2 is None:
        remedy = "Give the catchment's area as pattern_area_km2."
        _refuse("has patterns for each size of catchment", remedy, "pattern_area_km2")
    if area_km2 < MIN_AREAL_KM2:
        cause = f"has areal patterns, which apply from {MIN_AREAL_KM2} km2"
        _refuse(cause, f"Use point patterns for {area_km2:g} km2.", "pattern_area_km2")
    standard = _STANDARD_AREAS_KM2[bisect.bisect_left(_AREA_LIMITS_KM2, area_km2)]
    count = max(Counter(p.area_km2 for p in patterns).values())
    return sorted(patterns, key=lambda p: abs(math.log((p.area_km2 or 1) / standard)))[:count]


def _of_case(
    patterns: Sequence[PublishedPattern], quartile: int | None, percent: float
) -> list[PublishedPattern]:
    if not (curves := [p for p in patterns if p.quartile == quartile]):
        case = f"quartile {quartile}" if quartile else "all cases"
        _refuse(f"has no curves for {case}", "Give a quartile that it has.", "quartile")
    if not (found := [p for p in curves if p.huff_percent == percent]):
        known = ", ".join(f"{value:g}" for value in sorted(p.huff_percent or 0 for p in curves))
        _refuse(f"has no {percent:g} % curve", f"Use one of {known}.", "huff_percent")
    return found


def _refuse(cause: str, remedy: str, field: str) -> NoReturn:
    raise Refusal(f"The pattern set {cause}.", remedy, field=field)
