import numpy as np

from hyeto.db.series_store import find_record
from hyeto.hydrology.design_storms.hyetograph import usual_step
from hyeto.hydrology.values import Caution, Refusal, spell_duration
from hyeto.jobs.run import Run
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.common.resource import Inputs, Outcome, Resource
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.design_storms.schemas import DesignStormRequest, DesignStormResult
from hyeto.resources.design_storms.sources import StormSource
from hyeto.resources.models.compute import MODELS

_MOST_VALUES = 2_000_000


def _source_step(inputs: Inputs, request: DesignStormRequest) -> int | None:
    """The step of the data behind the storm's shape."""
    table_step = None
    if request.ddf_table_id:
        table_step = inputs.result(
            DDF_TABLES, request.ddf_table_id, "ddf_table_id"
        ).result.step_minutes
    if request.model_id:
        return inputs.result(MODELS, request.model_id, "model_id").result.step_minutes
    if request.classification_id:
        found = inputs.result(CLASSIFICATIONS, request.classification_id, "classification_id")
        records = (
            find_record(inputs.session, r.gauge_id, r.version) for r in found.provenance.records
        )
        return max(record.step_minutes for record in records if record)
    return table_step


def prepare(inputs: Inputs, request: DesignStormRequest) -> DesignStormRequest:
    source_step = _source_step(inputs, request)
    step = request.step_minutes or usual_step(request.duration_minutes, source_step)
    if request.ddf_table_id and request.return_period_years:
        table = inputs.result(DDF_TABLES, request.ddf_table_id, "ddf_table_id").result
        table.depth_at(request.duration_minutes, request.return_period_years)
    shape = request.shape or ("pattern_ensemble" if (request.count or 1) > 1 else "pattern_mean")
    count = request.count or (10 if shape == "pattern_ensemble" else 1)
    if count * request.duration_minutes // step > _MOST_VALUES:
        raise Refusal(
            f"That is over {_MOST_VALUES:,} values.", "Use a longer step, or fewer storms."
        )
    return request.model_copy(update={"shape": shape, "count": count, "step_minutes": step})


def compute(run: Run, request: DesignStormRequest) -> Outcome[DesignStormResult]:
    assert request.shape and request.count and request.step_minutes
    run.progress(0, "Making design storms")
    depth_mm, duration = request.depth_mm or 0, request.duration_minutes
    source = StormSource(run.database, request.classification_id, request.model_id, None)
    cautions = []
    if request.ddf_table_id:
        table = DDF_TABLES.load(run.database, request.ddf_table_id)
        source.model_id = request.model_id or table.result.model_id
        source.record = next(iter(table.provenance.records), None)
        if request.return_period_years:
            depth_mm = table.result.depth_at(duration, request.return_period_years)
            cautions += table.cautions
    patterns, doubts = source.patterns
    odds = patterns.probabilities(depth_mm, duration, month=request.month, name=request.pattern)
    steps = duration // request.step_minutes
    if request.shape == "pattern_mean":
        storms = [patterns.mean_storm(odds, depth_mm, steps)]
    else:
        rng = np.random.default_rng(request.seed)
        storms = patterns.ensemble(odds, depth_mm, steps, request.count, rng)
        cautions += doubts
    with run.database.read() as session:
        known_step = _source_step(Inputs(session), request)
    if known_step and request.step_minutes < known_step:
        message = (
            f"The shape comes from {spell_duration(known_step)} data, so its "
            f"{spell_duration(request.step_minutes)} peaks are probably too low."
        )
        cautions.append(Caution(code="finer_than_record", message=message))
    result = DesignStormResult(
        step_minutes=request.step_minutes,
        duration_minutes=duration,
        depth_mm=depth_mm,
        pattern_probabilities={p.name: o for p, o in zip(patterns.patterns, odds, strict=True)},
        hyetographs=storms,
    )
    return Outcome(result, request.shape, cautions)


DESIGN_STORMS = Resource(
    "design-storms", "design storm", DesignStormRequest, DesignStormResult, prepare, compute
)
