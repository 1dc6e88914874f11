import math
from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.design_storms.depth_curve import DepthCurve, burst_warnings, uplift_percent
from hyeto.hydrology.design_storms.huff import huff_storm
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target, usual_step
from hyeto.hydrology.design_storms.nested import alternating_block, chicago
from hyeto.hydrology.design_storms.observed import scale_warnings, scaled_storms
from hyeto.hydrology.frequency.table import Depths
from hyeto.jobs.run import Run
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.common.resource import Inputs, Outcome, Resource, records_used
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.design_storms.schemas import (
    NESTED,
    OPTIONS,
    DesignStormRequest,
    DesignStormResult,
    Shape,
)
from hyeto.resources.design_storms.sources import StormSource
from hyeto.resources.event_sets.compute import EVENT_SETS
from hyeto.resources.models.compute import MODELS

MAX_VALUES = 1_000_000
MAX_STORMS = 10_000


def _source_step(inputs: Inputs, request: DesignStormRequest) -> int | None:
    """The step of the data that a shape would come from; None if there is none."""
    if request.model_id:
        return inputs.result(MODELS, request.model_id, "model_id").result.step_minutes
    if request.gauge_id:
        return inputs.record(request.gauge_id, None).step_minutes
    if request.classification_id:
        found = inputs.result(CLASSIFICATIONS, request.classification_id, "classification_id")
        gauges = EVENT_SETS.finished(inputs.session, found.request.event_set_id).result.gauges
        return max(gauge.step_minutes for gauge in gauges)
    return inputs.result(DDF_TABLES, str(request.ddf_table_id), "ddf_table_id").result.step_minutes


def prepare(inputs: Inputs, request: DesignStormRequest) -> DesignStormRequest:
    source_step = _source_step(inputs, request)
    shape: Shape = request.shape or (
        "alternating_block"
        if source_step is None
        else "pattern_ensemble"
        if (request.count or 1) > 1
        else "pattern_mean"
    )
    if source_step is None and (shape not in NESTED or not request.periods):
        cause = "This table was posted without a gauge, so it has no storms to give a shape."
        raise Refusal(cause, "Give gauge_id, model_id or classification_id too.", field="shape")
    for name in sorted({name for each in OPTIONS.values() for name in each} - set(OPTIONS[shape])):
        if getattr(request, name) is not None and (name, request.count) != ("count", 1):
            raise Refusal(f"The {shape} shape takes no {name}.", "Leave it out.", field=name)
    filled = {k: v for k, v in OPTIONS[shape].items() if getattr(request, k) is None}

    step = request.step_minutes or usual_step(request.durations, source_step)
    if request.ddf_table_id:
        table = inputs.result(DDF_TABLES, request.ddf_table_id, "ddf_table_id").result
        for duration, period in product(request.durations, request.periods):
            table.depth_at(duration, period)
        shortest = table.durations_minutes[0]
        if shape in NESTED and len(table.durations_minutes) < 2:
            cause = f"A table of one duration says nothing of the bursts in a {shape} storm."
            raise Refusal(cause, "Use a table with shorter durations too.", field="shape")
        if shape in NESTED and not request.step_minutes:
            # The table knows nothing of shorter bursts, so its own first duration is the step.
            fitting = math.gcd(shortest, 1440, *request.durations)
            step = fitting if min(request.durations) >= 3 * fitting else step
    request = request.model_copy(update=filled | {"shape": shape, "step_minutes": step})
    storms = (request.count or 1) * (len(request.periods) or 1)
    values = storms * sum(request.durations) // step
    if values > MAX_VALUES or storms * len(request.durations) > MAX_STORMS:
        raise Refusal(
            f"A request may hold {MAX_STORMS:,} storms and {MAX_VALUES:,} values.",
            "Use a longer step, or ask for fewer storms.",
        )
    return request


def _source(run: Run, request: DesignStormRequest) -> StormSource:
    with run.database.read() as session:
        inputs = Inputs(session)
        step = _source_step(inputs, request)
    if request.gauge_id:
        # The gauge was noted first at submission, with the version that it had then.
        return StormSource(run.database, records_used(run)[:1], step)
    if request.classification_id or request.model_id:
        ids = request.classification_id, request.model_id
        return StormSource(run.database, inputs.records, step, *ids)
    model_id = DDF_TABLES.load(run.database, str(request.ddf_table_id)).result.model_id
    return StormSource(run.database, inputs.records[:1], step, model_id=model_id)


def _shaper(
    request: DesignStormRequest, source: StormSource
) -> Callable[[Target, DepthCurve | None], list[Hyetograph]]:
    rng, bursts, count = (
        np.random.default_rng(request.seed),
        cache(source.bursts),
        request.count or 1,
    )
    month, name = request.month, request.pattern

    def storms(target: Target, curve: DepthCurve | None) -> list[Hyetograph]:
        match request.shape:
            case "pattern_mean":
                return [source.patterns[0].mean_storm(target, month=month, name=name)]
            case "pattern_ensemble":
                return source.patterns[0].ensemble(target, count, rng, month=month, name=name)
            case "observed":
                return scaled_storms(bursts(target.duration_minutes), target, count)
            case "huff":
                quartile, percent = request.quartile, request.huff_percent or 50
                return [huff_storm(source.huff_shapes, target, quartile=quartile, percent=percent)]
        assert curve and request.peak_position is not None
        nest = chicago if request.shape == "chicago" else alternating_block
        return [nest(curve, target, request.peak_position)]

    return storms


def _targets(
    request: DesignStormRequest, table: Depths | None, step: int
) -> list[tuple[Target, DepthCurve | None]]:
    if table and request.periods:
        curves = [DepthCurve(table, period, request.uplift) for period in request.periods]
        return [(c.target(duration, step), c) for duration, c in product(request.durations, curves)]
    percents = {each: uplift_percent(request.uplift, each) for each in request.durations}
    return [
        (Target(duration, step, (request.depth_mm or 0) * (1 + percent / 100), None, percent), None)
        for duration, percent in percents.items()
    ]


def compute(run: Run, request: DesignStormRequest) -> Outcome[DesignStormResult]:
    assert request.shape and request.step_minutes
    source, step = _source(run, request), request.step_minutes
    table = DDF_TABLES.load(run.database, request.ddf_table_id) if request.ddf_table_id else None
    targets = _targets(request, table.result if table else None, step)
    shaped, storms, ratios = _shaper(request, source), [], []
    for number, (target, curve) in enumerate(targets):
        run.progress(number / len(targets), "Making design storms")
        storms += (made := shaped(target, curve))
        ratios += [curve.burst_ratios(target, made)] if curve else []

    warnings = burst_warnings(ratios) + scale_warnings(storms)
    if table and request.periods:
        warnings += [each for each in table.warnings if _concerns(each, request)]
    depths = np.reshape([target.depth_mm for target, _ in targets], (len(request.durations), -1))
    if request.periods and (np.diff(depths, axis=0) < 0).any():
        message = "The uplift makes a longer storm shallower than a shorter one. Check it."
        warnings.append(ResultWarning(code="uplift_reverses_order", message=message))
    if request.shape == "pattern_ensemble":
        warnings += source.patterns[1]
    if table and request.shape in NESTED:
        if step < (shortest := table.result.durations_minutes[0]):
            message = (
                f"The table begins at {spell_duration(shortest)}; shorter bursts are extrapolated "
                "along a power law, which usually overstates them."
            )
            warnings.append(ResultWarning(code="finer_than_table", message=message))
    elif step < (source.step_minutes or 0):
        message = (
            f"The shape comes from {spell_duration(source.step_minutes or 0)} data, so its peaks "
            "at finer steps are probably too low."
        )
        warnings.append(ResultWarning(code="finer_than_record", message=message))
    return Outcome(
        DesignStormResult(step_minutes=step, hyetographs=storms), request.shape, warnings
    )


def _concerns(warning: ResultWarning, request: DesignStormRequest) -> bool:
    return min(warning.return_periods_years, default=0) <= max(request.periods)


DESIGN_STORMS = Resource(
    "design-storms", "design storm", DesignStormRequest, DesignStormResult, prepare, compute
)
