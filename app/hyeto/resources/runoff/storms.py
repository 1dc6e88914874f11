"""Floods from design storms."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.runoff.balance import MassBalance
from hyeto.hydrology.runoff.doubts import duration_warnings, routing_warnings
from hyeto.hydrology.runoff.ensemble import (
    SPREAD_COVERS,
    Flood,
    PeakSpread,
    critical_durations,
    peak_spreads,
)
from hyeto.hydrology.runoff.network import HEAVIEST_MM_PER_HOUR, Network
from hyeto.hydrology.runoff.storm import MAX_POINTS, RoutedStorm, route_storm, significant
from hyeto.hydrology.runoff.work import Cost, storm_cells
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome
from hyeto.resources.design_storms.compute import DESIGN_STORMS
from hyeto.resources.runoff.schemas import RunoffRequest, RunoffResult

_MAX_STORMS = 5000
_MAX_VALUES = 2_000_000
_MAX_UPDATES = 1e11
_LONG_UPDATES = 2e9
_MAX_KEPT_WHOLE = 200
_MAX_KEPT_POINTS = _MAX_KEPT_WHOLE * MAX_POINTS


def _ids(request: RunoffRequest) -> list[str]:
    return [request.design_storm_id] if request.design_storm_id else request.design_storm_ids or []


def prepare(inputs: Inputs, request: RunoffRequest) -> RunoffRequest:
    field = "design_storm_id" if request.design_storm_id else "design_storm_ids"
    network = Network(request.catchment)
    cells = request.cells_per_element or storm_cells(len(network.elements))
    count, values, updates = 0, 0, 0.0
    for storm_id in _ids(request):
        storms = inputs.result(DESIGN_STORMS, storm_id, field).result
        depths = [each.depth_mm for each in storms.hyetographs]
        count, values = count + len(depths), values + sum(map(len, depths))
        if count > _MAX_STORMS or values > _MAX_VALUES:
            raise Refusal(
                f"That is over {_MAX_STORMS:,} storms or {_MAX_VALUES:,} steps of rain.",
                "Use smaller ensembles, or route one return period at a time.",
                field=field,
            )
        if (heaviest := max(map(max, depths)) * 60 / storms.step_minutes) > HEAVIEST_MM_PER_HOUR:
            raise Refusal(
                f"The design storm {storm_id} reaches {heaviest:,.0f} mm/h, and no more than "
                f"{HEAVIEST_MM_PER_HOUR:,} mm/h can be routed.",
                "Check its depth and duration.",
                field=field,
            )
        cost = Cost(network, storms.step_minutes, cells)
        updates += sum(cost.of_storm(len(each), sum(each)) for each in depths)
    if updates > _MAX_UPDATES:
        raise Refusal(
            f"Routing these storms is {updates / _MAX_UPDATES:,.1f} times the work allowed.",
            "Use fewer or shorter storms, fewer elements, or a lower cells_per_element.",
            field=field,
        )
    inputs.queue = "long" if updates > _LONG_UPDATES else "short"
    return request.model_copy(update={"cells_per_element": cells})


def compute(run: Run, request: RunoffRequest) -> Outcome[RunoffResult]:
    assert request.cells_per_element
    network = Network(request.catchment)
    sources = [DESIGN_STORMS.load(run.database, each) for each in _ids(request)]
    count = sum(len(source.result.hyetographs) for source in sources)
    floods: list[Flood] = []
    routed: list[RoutedStorm] = []
    for source in sources:
        step = source.result.step_minutes
        grid = network.grid(step, request.cells_per_element)
        for index, hyetograph in enumerate(source.result.hyetographs):
            run.progress(len(floods) / count, "Routing design storms")
            storm = route_storm(network, grid, np.array(hyetograph.depth_mm), step)
            routed.append(storm)
            floods.append(
                Flood(
                    design_storm_id=source.id,
                    hyetograph_index=index,
                    name=hyetograph.name,
                    duration_minutes=hyetograph.duration_minutes,
                    return_period_years=hyetograph.return_period_years,
                    step_minutes=step,
                    rain_mm=significant(sum(hyetograph.depth_mm)),
                    excess_mm=significant(1000 * storm.volumes_m3[1] / network.area_m2),
                    peak_m3_per_s=significant(storm.peak_m3_per_s),
                    time_to_peak_minutes=significant(storm.peak_s / 60),
                )
            )
    spreads = peak_spreads(floods)
    critical = critical_durations(spreads)
    peak = max(flood.peak_m3_per_s for flood in floods)
    result = RunoffResult(
        area_km2=significant(network.area_m2 / 1e6),
        response_minutes=significant(network.response_minutes(peak)) if peak else None,
        mass_balance=MassBalance.of(storm.volumes_m3 for storm in routed),
        floods=_with_hydrographs(floods, routed, spreads),
        peak_spreads=spreads,
        peak_spread_covers=SPREAD_COVERS,
        critical_durations=critical,
    )
    # The design floods are those of the critical durations, so it is their step that matters.
    decisive = [floods[each.representative_flood_index] for each in critical] or floods
    warnings: list[ResultWarning] = [each for source in sources for each in source.warnings]
    warnings += routing_warnings(network, peak, max(flood.step_minutes for flood in decisive))
    return Outcome(result, "kinematic_wave", warnings + duration_warnings(spreads, critical))


def _with_hydrographs(
    floods: list[Flood], routed: list[RoutedStorm], spreads: list[PeakSpread]
) -> list[Flood]:
    kept = set(range(len(floods)))
    if len(floods) > _MAX_KEPT_WHOLE:
        kept = {i for s in spreads for i in (s.representative_flood_index, s.highest_flood_index)}
    points = min(MAX_POINTS, _MAX_KEPT_POINTS // len(kept))
    return [
        flood.model_copy(update={"hydrograph": storm.hydrograph(points)}) if i in kept else flood
        for i, (flood, storm) in enumerate(zip(floods, routed, strict=True))
    ]
