"""Making design storms from a table, or from a given depth."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.features.classifications import CLASSIFICATIONS
from hyeto.features.ddf_tables import DDF_TABLES
from hyeto.features.design_storms.schemas import (
    DesignStormRequest,
    DesignStormResult,
    ResolvedStormRequest,
)
from hyeto.features.design_storms.sources import load_source
from hyeto.features.event_sets import EVENT_SETS
from hyeto.features.models import MODELS
from hyeto.hydrology.design_storms import storms
from hyeto.hydrology.design_storms.shapes import SHAPES, default_shape
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run

MAX_VALUES = 1_000_000
MAX_STORMS = 10_000


def _source_step(inputs: Inputs, request: DesignStormRequest) -> int | None:
    """Return the step of the model, gauge or classification that the request names, if any."""
    if request.model_id:
        return inputs.result(MODELS, request.model_id, "model_id").result.step_minutes
    if request.gauge_id:
        return inputs.record(request.gauge_id, None).step_minutes
    if request.classification_id:
        classification = inputs.result(
            CLASSIFICATIONS, request.classification_id, "classification_id"
        )
        gauges = EVENT_SETS.finished(
            inputs.session, classification.request.event_set_id
        ).result.gauges
        return max(gauge.step_minutes for gauge in gauges)
    return None


def prepare(inputs: Inputs, request: DesignStormRequest) -> ResolvedStormRequest:
    source_step, table = _source_step(inputs, request), None
    if request.ddf_table_id:
        table = inputs.result(DDF_TABLES, request.ddf_table_id, "ddf_table_id").result
        source_step = source_step or table.step_minutes
    shape = request.shape or default_shape(source_step is not None, request.count or 1)
    lacks_curve = SHAPES[shape].nested and not request.periods
    if source_step is None and (SHAPES[shape].needs_local_storms or lacks_curve):
        cause = "This table was posted without a gauge, so it has no storms to give a shape."
        raise Refusal(cause, "Give gauge_id, model_id or classification_id too.", field="shape")
    shape_options = SHAPES[shape].read_options(request)
    if table:
        storms.check_table(shape, table, request.durations, request.periods)
    step = request.step_minutes or storms.default_step(shape, table, request.durations, source_step)
    request = ResolvedStormRequest.based_on(
        request, shape=shape, step_minutes=step, **dict(shape_options)
    )
    storms_per_duration = (request.count or 1) * (len(request.periods) or 1)
    values = storms_per_duration * sum(request.durations) // step
    if values > MAX_VALUES or storms_per_duration * len(request.durations) > MAX_STORMS:
        raise Refusal(
            f"A request may hold {MAX_STORMS:,} storms and {MAX_VALUES:,} values.",
            "Use a longer step, or ask for fewer storms.",
        )
    return request


def compute(run: Run, request: ResolvedStormRequest) -> Outcome[DesignStormResult]:
    options = storms.StormOptions.based_on(
        request, durations_minutes=request.durations, return_periods_years=request.periods
    )
    table = DDF_TABLES.load(run.database, request.ddf_table_id) if request.ddf_table_id else None
    hyetographs, warnings = storms.design_storms(
        options.replace(shape_options=SHAPES[options.shape].read_options(request)),
        table.result if table else None,
        load_source(run, request, table),
        np.random.default_rng(request.seed),
        lambda share: run.progress(share, "Making design storms"),
    )
    if table:
        warnings += storms.table_warnings(table.warnings, request.periods)
    result = DesignStormResult(step_minutes=options.step_minutes, hyetographs=hyetographs)
    return Outcome(result, options.shape, warnings)


DESIGN_STORMS = Resource(
    "design-storms", "design storm", DesignStormRequest, DesignStormResult, prepare, compute
)
