"""Making design storms from a table, or from a given depth."""

from itertools import chain

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings.records import DATA_LEFT_OUT
from hyeto.features.classifications import CLASSIFICATIONS
from hyeto.features.ddf_tables import DDF_TABLES, DdfResult
from hyeto.features.design_storms.frequency import (
    as_asked,
    inherited_table_warnings,
    with_frequency,
)
from hyeto.features.design_storms.hub import load_hub, with_hub, with_losses
from hyeto.features.design_storms.schemas import (
    DesignStormRequest,
    DesignStormResult,
    ResolvedStormRequest,
)
from hyeto.features.design_storms.sources import SourceLoader
from hyeto.features.design_storms.standards import (
    prescribed_warnings,
    with_own_duration,
    with_pattern_set,
)
from hyeto.features.event_sets import EVENT_SETS
from hyeto.features.models import MODELS
from hyeto.hydrology.design_storms import storms
from hyeto.hydrology.design_storms.below_table import choose_below_table
from hyeto.hydrology.design_storms.hub_factors import hub_climate
from hyeto.hydrology.design_storms.shapes import SHAPE_OPTIONS, SHAPES, PatternsFrom, default_shape
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.patterns.shapes import MIN_STEPS
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, queue_for, records_behind

MAX_VALUES = 1_000_000
MAX_STORMS = 10_000
_SECONDS_PER_STORM, _SECONDS_PER_VALUE = 1.3e-3, 4e-6
_MIN_SOURCE_SECONDS = 0.4
"""A model without a record is simulated for its storms, which takes about this long."""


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


def _table_step(inputs: Inputs, table_id: str) -> int | None:
    """Return the step of a table's gauge, or else of its model, which may be simulated finer."""
    table = DDF_TABLES.finished(inputs.session, table_id)
    if table.result.model_id and not table.request.gauge_id:
        return MODELS.finished(inputs.session, table.result.model_id).result.step_minutes
    return table.result.step_minutes


def _default_patterns_from(
    inputs: Inputs, request: DesignStormRequest, table: DdfResult | None
) -> PatternsFrom:
    """Use bursts, unless the request points to patterns of whole events that exist already."""
    if request.classification_id:
        classification = CLASSIFICATIONS.finished(inputs.session, request.classification_id)
        return "bursts" if classification.request.burst_duration_minutes else "events"
    model_id = request.model_id or (table.model_id if table and not request.gauge_id else None)
    if model_id and (request.pattern or request.month):
        kind = MODELS.finished(inputs.session, model_id).result.kind
        return "events" if kind == EventModel.kind else "bursts"
    return "bursts"


def _default_step(
    request: DesignStormRequest, shape: str, table: DdfResult | None, source_step: int | None
) -> int:
    if own_step := SHAPES[shape].own_step:
        return own_step(request.durations, SHAPES[shape].read_options(request))
    if table and SHAPES[shape].nested:
        return storms.nested_step(table, request.durations, source_step)
    if source_step and (request.patterns_from == "bursts" or shape == "observed"):
        # Whoever names a pattern, or brings a depth, wants more than one block of rain.
        wants_shape = request.pattern or request.depth_mm
        if not wants_shape or min(request.durations) >= MIN_STEPS * source_step:
            return storms.burst_step(request.durations, source_step)
    return storms.event_step(request.durations, source_step)


def _choose_shape(request: DesignStormRequest, source_step: int | None) -> str:
    """Return the request's shape or the default one, and refuse one that lacks local storms."""
    wants_patterns = request.asks_for_patterns and source_step is not None
    shape = request.shape or request.implied_shape
    shape = shape or default_shape(wants_patterns, request.count or 1)
    lacks_curve = SHAPES[shape].nested and not request.periods
    if source_step is None and (SHAPES[shape].needs_local_storms or lacks_curve):
        cause = "This table was posted without a gauge, so it has no storms to give a shape."
        raise Refusal(cause, "Give gauge_id, model_id or classification_id too.", field="shape")
    return shape


def _with_shape(
    inputs: Inputs,
    request: DesignStormRequest,
    shape: str,
    table: DdfResult | None,
    source_step: int | None,
) -> ResolvedStormRequest:
    """Fill in the shape, the defaults of its options, and the step."""
    if "patterns_from" in SHAPE_OPTIONS[shape] and not request.patterns_from:
        request = request.replace(patterns_from=_default_patterns_from(inputs, request, table))
    if table and "below_table" in SHAPE_OPTIONS[shape]:
        has_step = bool(request.step_minutes or SHAPES[shape].own_step)
        below = choose_below_table(request.below_table, table, source_step, has_step=has_step)
        request = request.replace(below_table=below)
    options = SHAPES[shape].read_options(request)
    if table:
        depths = as_asked(table, request)
        storms.check_table(shape, depths, request.durations, request.periods, source_step)
    step = request.step_minutes or _default_step(request, shape, table, source_step)
    return ResolvedStormRequest.based_on(request, shape=shape, step_minutes=step, **dict(options))


def _check_size(request: ResolvedStormRequest, patterns: int) -> float:
    """Return the seconds that the storms take to make, or refuse too many.

    A pattern set gives up to `patterns` for each duration and period.
    """
    storms_per_duration = max(patterns, request.count or 1) * (len(request.periods) or 1)
    values = storms_per_duration * sum(request.durations) // request.step_minutes
    count = storms_per_duration * len(request.durations)
    if values > MAX_VALUES or count > MAX_STORMS:
        raise Refusal(
            f"A request may hold {MAX_STORMS:,} storms and {MAX_VALUES:,} values.",
            "Use a longer step, or ask for fewer storms.",
        )
    return _SECONDS_PER_STORM * count + _SECONDS_PER_VALUE * values


def prepare(inputs: Inputs, request: DesignStormRequest) -> ResolvedStormRequest:
    source_step, table = _source_step(inputs, request), None
    if request.ddf_table_id:
        table = inputs.result(DDF_TABLES, request.ddf_table_id, "ddf_table_id").result
        source_step = source_step or _table_step(inputs, request.ddf_table_id)
    request = with_frequency(request, table)
    depths = as_asked(table, request) if table else None
    shape = _choose_shape(request, source_step)
    request, patterns = with_own_duration(request, SHAPES[shape]), 1
    if request.pattern_set_id:
        request, patterns = with_pattern_set(inputs, request, request.pattern_set_id, depths)
    resolved = _with_shape(inputs, with_hub(inputs, request), shape, table, source_step)
    seconds = _check_size(resolved, patterns)
    if SHAPES[shape].needs_local_storms:  # They are found and grouped for each duration.
        source_seconds = max(analysis_seconds(records_behind(inputs)), _MIN_SOURCE_SECONDS)
        seconds += source_seconds * (1 + 0.3 * len(resolved.durations))
    inputs.queue = queue_for(seconds)
    _options(resolved).factors(depths).check(source_step)
    return resolved


def _options(request: ResolvedStormRequest) -> storms.StormOptions:
    return storms.StormOptions.based_on(
        request, durations_minutes=request.durations, return_periods_years=request.periods
    )


def compute(run: Run, request: ResolvedStormRequest) -> Outcome[DesignStormResult]:
    options, hub = _options(request), load_hub(run, request)
    if hub:
        options = options.replace(climate=hub_climate(request.climate, hub))
    table = DDF_TABLES.load(run.database, request.ddf_table_id) if request.ddf_table_id else None
    if table and table.result.method != "posted" and not table.request.fixed_interval_correction:
        options = options.replace(uncorrected_step_minutes=table.result.step_minutes)
    loader, depths = SourceLoader(run, request), as_asked(table.result, request) if table else None
    hyetographs, warnings = storms.design_storms(
        options.replace(shape_options=SHAPES[options.shape].read_options(request)),
        depths,
        loader.source(table),
        np.random.default_rng(request.seed),
        lambda share: run.progress(share, "Making design storms"),
    )
    if SHAPES[request.shape].prescribed:
        warnings = prescribed_warnings(run, request, depths, warnings)
    warnings += loader.model_warnings
    if table and request.periods:
        nested = SHAPES[request.shape].nested
        from_table = inherited_table_warnings(table, request, nested=nested)
        warnings += from_table
        if any(warning.code == DATA_LEFT_OUT.code for warning in from_table):
            loader.left_out_warnings.pop(table.request.gauge_id or "", None)
    warnings += chain.from_iterable(loader.left_out_warnings.values())
    result = DesignStormResult(
        step_minutes=options.step_minutes,
        hyetographs=hyetographs,
        frequency=request.frequency or "aep",
        adjustments=options.factors(depths).record(),
        left_out=list(chain.from_iterable(loader.left_out.values())),
    )
    if hub:
        result = with_losses(result, request, hub, depths)
    return Outcome(result, options.shape, warnings)


DESIGN_STORMS = Resource(
    "design-storms", "design storm", DesignStormRequest, DesignStormResult, prepare, compute
)
