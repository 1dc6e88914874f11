"""The floods of many design storms: the spread of their peaks, and the critical duration."""

from collections import defaultdict

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.runoff.storm import Hydrograph, significant

SPREAD_COVERS = (
    "The differences between the storms' patterns in time, at one depth. It leaves out the "
    "uncertainty of that depth, of the losses and of the catchment."
)


class Flood(Value):
    """What one design storm gives at the outlet."""

    design_storm_id: str
    hyetograph_index: int
    """Its place in that design storm's `hyetographs`, from 0."""
    name: str
    duration_minutes: int
    return_period_years: float | None
    """Of the rain."""
    step_minutes: int
    rain_mm: float
    excess_mm: float
    """The rain less its losses, over the whole catchment."""
    peak_m3_per_s: float
    time_to_peak_minutes: float
    """From the start of the rain."""
    hydrograph: Hydrograph | None = None
    """Of more than 200 floods, only the representative and the highest of each spread have one."""


class PeakSpread(Value):
    """The peaks of the storms of one return period, duration and depth."""

    return_period_years: float | None
    duration_minutes: int
    rain_mm: float
    count: int
    mean_m3_per_s: float
    lowest_m3_per_s: float
    percentile_10_m3_per_s: float
    median_m3_per_s: float
    percentile_90_m3_per_s: float
    highest_m3_per_s: float
    representative_flood_index: int
    """In `floods`: the lowest peak that is not below the mean."""
    highest_flood_index: int


class CriticalDuration(Value):
    """The duration whose storms have the highest mean peak."""

    return_period_years: float | None
    duration_minutes: int
    mean_m3_per_s: float
    representative_flood_index: int
    durations_tried_minutes: list[int]


def peak_spreads(floods: list[Flood]) -> list[PeakSpread]:
    """In order of return period, then of duration."""
    groups = defaultdict(list)
    for index, flood in enumerate(floods):
        groups[flood.return_period_years or 0, flood.duration_minutes, flood.rain_mm].append(index)
    spreads = []
    for (period, duration, rain_mm), members in sorted(groups.items()):
        members.sort(key=lambda index: floods[index].peak_m3_per_s)
        peaks = np.array([floods[index].peak_m3_per_s for index in members])
        mean = significant(peaks.mean())
        low, median, high = map(significant, np.quantile(peaks, [0.1, 0.5, 0.9]))
        spreads.append(
            PeakSpread(
                return_period_years=period or None,
                duration_minutes=duration,
                rain_mm=rain_mm,
                count=peaks.size,
                mean_m3_per_s=mean,
                lowest_m3_per_s=peaks[0],
                percentile_10_m3_per_s=low,
                median_m3_per_s=median,
                percentile_90_m3_per_s=high,
                highest_m3_per_s=peaks[-1],
                representative_flood_index=members[np.searchsorted(peaks[:-1], mean)],
                highest_flood_index=members[-1],
            )
        )
    return spreads


def by_return_period(spreads: list[PeakSpread]) -> dict[float | None, list[PeakSpread]]:
    """Storms without one are taken to be equally rare."""
    periods = dict.fromkeys(each.return_period_years for each in spreads)
    return {p: [each for each in spreads if each.return_period_years == p] for p in periods}


def critical_durations(spreads: list[PeakSpread]) -> list[CriticalDuration]:
    found = []
    for period, rivals in by_return_period(spreads).items():
        worst = max(rivals, key=lambda each: each.mean_m3_per_s)
        if worst.mean_m3_per_s:
            found.append(
                CriticalDuration(
                    return_period_years=period,
                    duration_minutes=worst.duration_minutes,
                    mean_m3_per_s=worst.mean_m3_per_s,
                    representative_flood_index=worst.representative_flood_index,
                    durations_tried_minutes=sorted({each.duration_minutes for each in rivals}),
                )
            )
    return found
