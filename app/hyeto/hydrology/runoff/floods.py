"""The runoff result of a catchment, from design storms, a simulation or a record."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from hyeto.core.periods import Frequency
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning, merged
from hyeto.core.warnings.floods import NO_ANTECEDENT_RAIN, STORM_LOSSES_USED
from hyeto.hydrology.frequency.distributions import Distribution
from hyeto.hydrology.frequency.estimate import Interval
from hyeto.hydrology.frequency.warnings import far_extrapolation
from hyeto.hydrology.quality.findings import Finding
from hyeto.hydrology.runoff import ensemble
from hyeto.hydrology.runoff.area import point_rain_warnings, storm_area_warnings
from hyeto.hydrology.runoff.balance import MassBalance, WaterVolumes
from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.continuous import RoutedYears
from hyeto.hydrology.runoff.durations import duration_warnings
from hyeto.hydrology.runoff.ensemble import CriticalDuration, Flood, PeakSpread, StormSet
from hyeto.hydrology.runoff.flood_frequency import FloodFrequency, flood_frequency
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.record import Origin, RecordPeaks, RoutedRecord
from hyeto.hydrology.runoff.record_warnings import gap_warnings
from hyeto.hydrology.runoff.storm import MAX_POINTS, RoutedStorm, route_storm, significant
from hyeto.hydrology.runoff.warnings import routing_warnings

_MAX_FULL_HYDROGRAPHS = 200
_SPREAD_COVERS = (
    "The differences between the storms' patterns in time, at one depth. It leaves out the "
    "uncertainty of that depth, of the losses and of the catchment."
)


class RunoffResult(Value):
    """The floods at a catchment's outlet."""

    area_km2: float
    """The area of all the planes together."""
    response_minutes: float | None
    """The time to equilibrium at the highest peak in the result. It is null if nothing flows."""
    mass_balance: MassBalance
    """Where the water went."""
    frequency: Frequency = "aep"
    """What the return periods mean. Floods from design storms have their storms' convention, and
    a flood-frequency curve is always in `aep`."""
    rain_adjustments: list[str] = Field(default_factory=list)
    """The factors for area and climate that the design storms include, in words."""
    storm_losses_used: bool = False
    """Whether the losses that came with the design storms took the place of the catchment's."""
    floods: list[Flood] = Field(default_factory=list)
    """There is one flood for each design hyetograph, in the same order."""
    peak_spreads: list[PeakSpread] = Field(default_factory=list)
    """The spread of the peaks, for each return period, duration and depth."""
    peak_spread_covers: str | None = None
    """This says which uncertainty is inside the spreads, and which is not."""
    critical_durations: list[CriticalDuration] = Field(default_factory=list)
    """There is one for each return period that has any flow."""
    flood_frequency: FloodFrequency | None = None
    """A simulation or a record gives a flood-frequency curve."""
    record: RecordPeaks | None = None
    """For a routed record, the years that give a peak and those that do not."""
    left_out: list[Finding] = Field(default_factory=list)
    """A record's flagged periods that were treated as missing. Of over 500, the wettest."""
    left_out_effect_percent: list[float | None] | None = None
    """How much each peak of the curve would change if those periods were kept. An entry is null
    where the peak is zero, and the list is null if they hold more rain than can be routed."""

    @property
    def interval(self) -> Interval | None:
        """The interval of the flood-frequency curve, which an export describes."""
        return self.flood_frequency.interval if self.flood_frequency else None


def floods_from_storms(
    catchment: Catchment,
    storm_sets: Sequence[StormSet],
    max_cells: int,
    progress: Callable[[float], None] = lambda share: None,
) -> tuple[RunoffResult, list[ResultWarning]]:
    """Route each hyetograph through the dry catchment, and return the result and its warnings.

    No element is cut into more than `max_cells` cells; `limits.storm_cells` gives a good number.
    Before each storm, `progress` is called with the share of the storms that is done.
    """
    network, count = Network(catchment), sum(len(storms.hyetographs) for storms in storm_sets)
    floods: list[Flood] = []
    routed = []
    for storms in storm_sets:
        grid = network.grid(storms.step_minutes, max_cells)
        for index, hyetograph in enumerate(storms.hyetographs):
            progress(len(floods) / count)
            loss, depth_mm = storms.loss(index), np.array(hyetograph.depth_mm)
            storm = route_storm(network.with_storm_loss(loss), grid, depth_mm, storms.step_minutes)
            flood = Flood.based_on(
                hyetograph,
                design_storm_id=storms.id,
                hyetograph_index=index,
                step_minutes=storms.step_minutes,
                rain_mm=significant(sum(hyetograph.depth_mm)),
                excess_mm=significant(1000 * storm.volumes.excess_m3 / network.area_m2),
                initial_loss_mm=significant(loss.initial_mm) if loss else None,
                continuing_loss_mm_per_hour=loss.continuing_mm_per_hour if loss else None,
                peak_m3_per_s=significant(storm.peak_m3_per_s),
                time_to_peak_minutes=significant(storm.peak_s / 60),
            )
            routed.append(storm)
            floods.append(flood)
    spreads = ensemble.peak_spreads(floods)
    critical = ensemble.critical_durations(floods, spreads)
    peak = max(flood.peak_m3_per_s for flood in floods)
    volumes = WaterVolumes(*np.sum([storm.volumes for storm in routed], axis=0))
    adjustments = [a.description for storms in storm_sets for a in storms.adjustments]
    result = _catchment_result(network, peak, volumes).replace(
        frequency=ensemble.shared_frequency(storm_sets),
        rain_adjustments=list(dict.fromkeys(adjustments)),
        storm_losses_used=any(storms.losses for storms in storm_sets),
        floods=_with_hydrographs(floods, routed, spreads, critical),
        peak_spreads=spreads,
        peak_spread_covers=_SPREAD_COVERS,
        critical_durations=critical,
    )
    # The design floods are those of the critical durations, so it is their step that matters.
    design_floods = [floods[duration.representative_flood_index] for duration in critical] or floods
    by_id = {storms.id: storms for storms in storm_sets}
    step = max(by_id[f.design_storm_id].peak_minutes(f.hyetograph_index) for f in design_floods)
    warnings = [
        *routing_warnings(network, peak, step, designed=True),
        *duration_warnings(network, by_id, floods, spreads),
        *storm_area_warnings(result.area_km2, storm_sets),
    ]
    if result.storm_losses_used:
        warnings.append(STORM_LOSSES_USED())
    return result, merged(warnings)


def floods_from_years(
    catchment: Catchment,
    routed: RoutedYears,
    periods_years: list[float],
    *,
    step_minutes: int,
    all_rain: bool,
    distribution: Distribution,
    confidence: float,
    rng: np.random.Generator,
    origin: Origin | Literal["simulated"] = "simulated",
    real_years: float | None = None,
) -> tuple[RunoffResult, list[ResultWarning]]:
    """Return the result and its warnings for years that were routed through this catchment.

    The result has a flood-frequency curve at these return periods. `step_minutes` is the step of
    the rain that was routed, and `all_rain` is false if that rain held only the larger storms.
    If the rain was generated, `real_years` is the length of the measured record that it rests on.
    """
    network = Network(catchment)
    curve, warnings = flood_frequency(
        routed, periods_years, distribution, confidence, rng, origin, real_years
    )
    warnings += far_extrapolation(min(real_years or curve.years, curve.years), periods_years)
    peak = curve.peak_m3_per_s[-1] or float(routed.peak_m3_per_s.max())
    warnings += routing_warnings(network, peak, step_minutes)
    if not all_rain:
        warnings.append(NO_ANTECEDENT_RAIN(severity="check" if network.needs_wetting else "note"))
    result = _catchment_result(network, peak, routed.volumes).replace(flood_frequency=curve)
    return result, [*warnings, *point_rain_warnings(result.area_km2)]


def floods_from_record(
    catchment: Catchment,
    routed: RoutedRecord,
    periods_years: list[float],
    *,
    distribution: Distribution,
    confidence: float,
    rng: np.random.Generator,
    origin: Origin = "observed",
    all_rain: bool = True,
    real_years: float | None = None,
) -> tuple[RunoffResult, list[ResultWarning]]:
    """Return the result of a record that was routed through this catchment, and its warnings.

    The warnings of the record's quality checks are not included: see `finding_warnings`.
    """
    result, warnings = floods_from_years(
        catchment,
        routed.counted,
        periods_years,
        step_minutes=routed.series.step_minutes,
        all_rain=all_rain,
        distribution=distribution,
        confidence=confidence,
        rng=rng,
        origin=origin,
        real_years=real_years,
    )
    return result.replace(record=routed.summary(origin)), [*warnings, *gap_warnings(routed)]


def _catchment_result(network: Network, peak: float, volumes: WaterVolumes) -> RunoffResult:
    """Return the part of a result that all kinds of rain have in common."""
    return RunoffResult(
        area_km2=significant(network.area_m2 / 1e6),
        response_minutes=significant(network.response_minutes(peak)) if peak else None,
        mass_balance=MassBalance.of(volumes),
    )


def _with_hydrographs(
    floods: list[Flood],
    routed: list[RoutedStorm],
    spreads: list[PeakSpread],
    critical: list[CriticalDuration],
) -> list[Flood]:
    """Add hydrographs to the floods. If there are many, add only two for each spread.

    If those are many too, they share the points, but the design floods keep all of theirs.
    """
    kept = set(range(len(floods)))
    if len(floods) > _MAX_FULL_HYDROGRAPHS:
        kept = {i for s in spreads for i in (s.representative_flood_index, s.highest_flood_index)}
    full = {c.representative_flood_index for c in critical[-_MAX_FULL_HYDROGRAPHS // 2 :]}
    spare = (_MAX_FULL_HYDROGRAPHS - len(full)) * MAX_POINTS
    thinned = min(MAX_POINTS, spare // max(len(kept - full), 1))
    points = dict.fromkeys(kept, thinned) | dict.fromkeys(full, MAX_POINTS)
    return [
        flood.replace(hydrograph=routed[i].hydrograph(points[i])) if i in points else flood
        for i, flood in enumerate(floods)
    ]
