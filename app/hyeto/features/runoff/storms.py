"""Routing design storms."""

from typing import Any

from hyeto.core.errors import Refusal
from hyeto.features.ddf_tables import DDF_TABLES
from hyeto.features.design_storms import DESIGN_STORMS, DesignStormResult
from hyeto.features.runoff.schemas import RunoffRequest, StormRunoffRequest
from hyeto.hydrology.design_storms.shapes import SHAPES
from hyeto.hydrology.runoff.ensemble import StormSet, shared_frequency
from hyeto.hydrology.runoff.floods import RunoffResult, floods_from_storms
from hyeto.hydrology.runoff.inheritance import warnings_from_storms
from hyeto.hydrology.runoff.limits import (
    UPDATES_PER_SECOND,
    check_storm_count,
    check_storms,
    storm_cells,
)
from hyeto.hydrology.runoff.losses import Loss, burst_loss
from hyeto.hydrology.runoff.network import Network
from hyeto.jobs.resource import FinishedJob, Inputs, Outcome
from hyeto.jobs.run import Run
from hyeto.jobs.work import queue_for


def prepare_storms(inputs: Inputs, request: RunoffRequest) -> StormRunoffRequest:
    """Fill in the defaults, and refuse storms that cannot be routed together."""
    field = "design_storm_id" if request.design_storm_id else "design_storm_ids"
    storm_sets: list[StormSet] = []
    from_pattern_set = False
    for storm_id in request.storm_ids:
        source = inputs.result(DESIGN_STORMS, storm_id, field)
        storm_sets.append(_storm_set(source))
        check_storm_count(storm_sets, field)
        from_pattern_set |= bool(source.request.pattern_set_id)
    elements = len(request.catchment.elements)
    cells = request.cells_per_element or storm_cells(elements, from_pattern_set=from_pattern_set)
    updates = check_storms(Network(request.catchment), storm_sets, cells, field)
    shared_frequency(storm_sets)
    inputs.queue = queue_for(updates / UPDATES_PER_SECOND)
    return StormRunoffRequest.based_on(
        request, cells_per_element=cells, use_storm_losses=_uses_storm_losses(request, storm_sets)
    )


def route_storms(run: Run, request: StormRunoffRequest) -> Outcome[RunoffResult]:
    """Route the storms, and pass on those of their warnings that bear on the floods."""
    sources = [DESIGN_STORMS.load(run.database, storm_id) for storm_id in request.storm_ids]
    storm_sets = list(map(_storm_set, sources))
    if not request.use_storm_losses:
        storm_sets = [storms._replace(losses=None) for storms in storm_sets]
    result, warnings = floods_from_storms(
        request.catchment,
        storm_sets,
        request.cells_per_element,
        lambda share: run.progress(share, "Routing design storms"),
    )
    network = Network(request.catchment)
    for source, storms in zip(sources, storm_sets, strict=True):
        asked, table, step = source.request, None, None
        if asked.ddf_table_id:
            table = DDF_TABLES.load(run.database, asked.ddf_table_id).result
            if not (asked.classification_id or asked.model_id or asked.gauge_id or table.model_id):
                step = table.step_minutes
        # An NRCS storm holds shorter ones, but takes only its total from the table.
        storms = storms._replace(nested=SHAPES[asked.shape].nested)
        warnings += warnings_from_storms(source.warnings, network, result, storms, table, step)
    return Outcome(result, "kinematic_wave", warnings)


def _storm_set(source: FinishedJob[Any, DesignStormResult]) -> StormSet:
    result = source.result
    return StormSet(
        source.id,
        result.step_minutes,
        result.hyetographs,
        SHAPES[source.request.shape].holds_shorter_storms,
        _losses(result),
        result.frequency,
        result.adjustments,
    )


def _losses(result: DesignStormResult) -> list[Loss] | None:
    """Return the loss of each storm, if the storms bring losses."""
    if (losses := result.losses) is None:
        return None
    return [
        burst_loss(losses.initial_mm, losses.continuing_mm_per_hour, storm.pre_burst_mm or 0)
        for storm in result.hyetographs
    ]


def _uses_storm_losses(request: RunoffRequest, storm_sets: list[StormSet]) -> bool:
    """Decide whether the storms' losses are used, or refuse if they cannot apply to every storm."""
    catchment, field = request.catchment, "use_storm_losses"
    lacking = [storms.id for storms in storm_sets if not storms.losses]
    all_own = all(plane.loss for plane in catchment.planes)
    wanted = request.use_storm_losses
    if wanted is None:
        stated = all_own or "loss" in catchment.model_fields_set
        wanted = not stated and len(lacking) < len(storm_sets)
    if wanted and lacking:
        raise Refusal(
            f"The design storm {lacking[0]} brings no losses, so which loss should it have?",
            "Make all the storms with an ARR Data Hub file, or give the catchment a loss and leave "
            "out use_storm_losses.",
            field=field,
        )
    if wanted and all_own:
        raise Refusal(
            "Every plane has a loss of its own, so the storms' losses would apply to none.",
            "Leave out the loss of the rural planes, or leave out use_storm_losses.",
            field=field,
        )
    return wanted
