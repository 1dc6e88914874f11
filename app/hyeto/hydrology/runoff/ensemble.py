"""The floods of many design storms: the spread of their peaks, and the critical duration."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.periods import Frequency
from hyeto.core.values import Value
from hyeto.hydrology.adjustments.applied import Adjustment
from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.hydrology.runoff.losses import Loss
from hyeto.hydrology.runoff.storm import Hydrograph, significant


class StormSet(NamedTuple):
    """Design hyetographs that share a time step. Their floods are labelled with `id`."""

    id: str
    step_minutes: int
    hyetographs: Sequence[Hyetograph]
    nested: bool = False
    """Whether each storm holds the design depth of every shorter duration too."""
    losses: Sequence[Loss] | None = None
    """One loss for each storm, which takes the place of the catchment's. A plane keeps its own."""
    frequency: Frequency = "aep"
    adjustments: Sequence[Adjustment] = ()

    def loss(self, index: int) -> Loss | None:
        """Return the loss that comes with a storm, if it has one."""
        return self.losses[index] if self.losses else None

    def peak_minutes(self, index: int) -> int:
        """Return the shortest time over which a storm's rain is known.

        That is its step, unless it is a nested storm whose peak is steady for several steps.
        """
        depth_mm = np.array(self.hyetographs[index].depth_mm)
        steps = np.isclose(depth_mm, depth_mm.max(), rtol=1e-6).sum() if self.nested else 1
        return int(steps) * self.step_minutes


def shared_frequency(storm_sets: Sequence[StormSet]) -> Frequency:
    """Return what the storms' return periods mean, or refuse storms that differ in that.

    A converted period would seldom equal another set's, so their durations could not be compared.
    """
    ids = {
        storms.frequency: storms.id
        for storms in storm_sets
        if any(storm.return_period_years for storm in storms.hyetographs)
    }
    if len(ids) > 1:
        raise Refusal(
            f"The return periods of the design storm {ids['aep']} are 1/AEP, but those of "
            f"{ids['ari']} are ARIs.",
            "Make the storms with the same frequency, or route them in separate requests.",
            field="design_storm_ids",
        )
    return next(iter(ids), "aep")


class Flood(Value):
    """The flood at the outlet from one design hyetograph."""

    design_storm_id: str
    """The id of the design storm job."""
    hyetograph_index: int
    """The position in that design storm's `hyetographs`, counted from 0."""
    name: str
    """The name of the hyetograph."""
    duration_minutes: int
    """The duration of the storm."""
    return_period_years: float | None
    """This is the return period of the rain, which may differ from that of the flood."""
    step_minutes: int
    """The step of the storm."""
    rain_mm: float
    """The storm's total depth."""
    excess_mm: float
    """The rain less its losses, averaged over the whole catchment."""
    initial_loss_mm: float | None = None
    """The initial loss that came with the storm, less its pre-burst rain, if that loss was used."""
    continuing_loss_mm_per_hour: float | None = None
    """The continuing loss that came with the storm, if it was used."""
    peak_m3_per_s: float
    """The highest flow at the outlet."""
    time_to_peak_minutes: float
    """The time is counted from the start of the rain."""
    hydrograph: Hydrograph | None = None
    """If there are over 200 floods, only each spread's representative and highest have one."""


class PeakSpread(Value):
    """The peaks of the storms of one return period, duration and depth."""

    return_period_years: float | None
    """The return period of the storms. It may be null if their depth was given."""
    duration_minutes: int
    """The duration of the storms."""
    rain_mm: float
    """The total depth of each storm."""
    count: int
    """The number of storms."""
    mean_m3_per_s: float
    """The mean of their peaks."""
    lowest_m3_per_s: float
    """The lowest of their peaks."""
    percentile_10_m3_per_s: float
    """The 10th percentile of their peaks."""
    median_m3_per_s: float
    """The median of their peaks."""
    percentile_90_m3_per_s: float
    """The 90th percentile of their peaks."""
    highest_m3_per_s: float
    """The highest of their peaks."""
    representative_flood_index: int
    """The position in `floods` of the lowest peak that is not below the mean."""
    highest_flood_index: int
    """The position in `floods` of the highest peak."""


class CriticalDuration(Value):
    """The duration whose storms have the highest mean peak."""

    return_period_years: float | None
    """The return period of the storms. It may be null if their depths were given."""
    duration_minutes: int
    """The critical duration."""
    mean_m3_per_s: float
    """The mean peak of its storms."""
    representative_flood_index: int
    """The position in `floods` of the representative storm's flood."""
    representative_name: str | None = None
    """The name of the representative storm's pattern. Its peak is the next above the mean."""
    representative_m3_per_s: float | None = None
    """The peak of that storm."""
    durations_tried_minutes: list[int]
    """All the durations that were routed at this return period."""


def peak_spreads(floods: list[Flood]) -> list[PeakSpread]:
    """Group the floods by return period, duration and depth, and return each group's spread.

    The spreads are sorted by those three, in that order.
    """
    groups = defaultdict(list)
    for index, flood in enumerate(floods):
        groups[flood.return_period_years or 0, flood.duration_minutes, flood.rain_mm].append(index)
    spreads = []
    for (period, duration, rain_mm), members in sorted(groups.items()):
        members.sort(key=lambda index: floods[index].peak_m3_per_s)
        peaks = np.array([floods[index].peak_m3_per_s for index in members])
        mean = significant(peaks.mean())
        low, median, high = map(significant, np.quantile(peaks, [0.1, 0.5, 0.9]))
        spread = PeakSpread(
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
        spreads.append(spread)
    return spreads


def by_return_period(spreads: list[PeakSpread]) -> dict[float | None, list[PeakSpread]]:
    """Group the spreads by return period. Storms that have none are taken to be equally rare."""
    periods = dict.fromkeys(spread.return_period_years for spread in spreads)
    return {p: [s for s in spreads if s.return_period_years == p] for p in periods}


def critical_durations(floods: list[Flood], spreads: list[PeakSpread]) -> list[CriticalDuration]:
    """Return the duration with the highest mean peak, for each return period that has any flow."""
    critical = []
    for group in by_return_period(spreads).values():
        highest = max(group, key=lambda spread: spread.mean_m3_per_s)
        if highest.mean_m3_per_s:
            flood = floods[highest.representative_flood_index]
            duration = CriticalDuration.based_on(
                highest,
                representative_name=flood.name,
                representative_m3_per_s=flood.peak_m3_per_s,
                durations_tried_minutes=sorted({spread.duration_minutes for spread in group}),
            )
            critical.append(duration)
    return critical
