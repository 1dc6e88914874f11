"""Spreading daily or hourly totals over shorter steps, as the record of a new gauge."""

from dataclasses import replace

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.features.disaggregations.schemas import (
    DisaggregationRequest,
    DisaggregationResult,
    ResolvedDisaggregationRequest,
)
from hyeto.features.gauges import NewGauge, Record, create_gauge
from hyeto.features.simulations import SIMULATIONS, kept_plan, rain_between, simulation_warnings
from hyeto.hydrology.disaggregation.fragments import (
    HOURLY_DEFAULTS,
    disaggregate,
    result_step,
    step_within,
)
from hyeto.hydrology.events.days import (
    SIMULATION_START_MINUTE,
    check_day_start,
    sum_simulation_to_days,
    sum_to_days,
)
from hyeto.hydrology.series import MINUTES_PER_DAY, MINUTES_PER_YEAR, Series
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, queue_for, records_behind
from hyeto.storage import Session, gauges
from hyeto.storage.jobs import get_job, link_gauge
from hyeto.storage.origins import trace_origin
from hyeto.storage.series_store import merge, store_version
from hyeto.storage.tables import JobRow

_MAX_STEPS = 27_000_000
_MAX_YEARS = 3000
_SECONDS_PER_TOTAL, _SECONDS_PER_STEP = 2e-5, 2e-7
_MAX_KEPT_STEP_MINUTES = 60
_NAME_CHARACTERS = 150
_PLACE = ["region", "latitude", "longitude", "elevation_m", "utc_offset_minutes", "synthetic"]


def prepare(inputs: Inputs, request: DisaggregationRequest) -> ResolvedDisaggregationRequest:
    version = None
    if request.gauge_id:
        record = inputs.record(request.gauge_id, request.record_version)
        check_day_start(record.start_minute, record.step_minutes, request.day_start_hour)
        name, version = inputs.gauge(request.gauge_id).name, record.version
        source_step, steps = record.step_minutes, record.steps
    elif request.simulation_id:
        simulated = inputs.result(SIMULATIONS, request.simulation_id, "simulation_id").result
        kept_plan(inputs.session, request.simulation_id)
        check_day_start(0, simulated.step_minutes, request.day_start_hour)
        name = f"{simulated.years:,} simulated years"
        source_step, steps = simulated.step_minutes, simulated.steps
    minutes = steps * source_step
    donor = inputs.record(request.donor_gauge_id, request.donor_record_version, "donor_gauge_id")
    if keeps_steps := _keeps_steps(request, source_step):
        step = step_within(source_step, donor.step_minutes, request.step_minutes)
        given = request.model_dump(include=set(HOURLY_DEFAULTS), exclude_unset=True)
        request = request.replace(**HOURLY_DEFAULTS | given)
    else:
        step = result_step(donor.step_minutes, request.step_minutes)
    max_years = min(int(_MAX_STEPS * step / MINUTES_PER_YEAR), _MAX_YEARS)
    if (years := round(minutes / MINUTES_PER_YEAR)) > max_years:
        raise Refusal(
            f"That is {years:,} years, and at most {max_years:,} can be made at steps of "
            f"{spell_duration(step)}.",
            "Use fewer years, or a longer step_minutes.",
            field="gauge_id" if request.gauge_id else "simulation_id",
        )
    totals = steps if keeps_steps else minutes / MINUTES_PER_DAY
    seconds = _SECONDS_PER_TOTAL * totals + _SECONDS_PER_STEP * minutes / step
    inputs.queue = queue_for(seconds + analysis_seconds(records_behind(inputs)))
    exclude = request.exclude_same_year
    return ResolvedDisaggregationRequest.based_on(
        request,
        record_version=version,
        donor_record_version=donor.version,
        step_minutes=step,
        keep_totals="steps" if keeps_steps else "days",
        exclude_same_year=request.gauge_id == donor.gauge_id if exclude is None else exclude,
        name=request.name or f"{name[:_NAME_CHARACTERS]} (derived, {spell_duration(step)})",
    )


def _keeps_steps(request: DisaggregationRequest, source_step: int) -> bool:
    """Whether the source's own steps are split. Those of a daily source are days in any case."""
    if request.keep_totals:
        return request.keep_totals == "steps" and source_step < MINUTES_PER_DAY
    step = request.step_minutes or source_step
    splits = step < source_step <= _MAX_KEPT_STEP_MINUTES and source_step % step == 0
    return splits and request.day_start_hour is None


def _simulated_totals(
    run: Run, simulation_id: str, request: DisaggregationRequest
) -> tuple[Series, list[ResultWarning]]:
    """Return a simulation's depths by day or by step, and its warnings."""
    with run.database.read() as session:
        plan = kept_plan(session, simulation_id)
        warnings = simulation_warnings(session, simulation_id)
    first, stop = plan.simulation.block_edges()[[0, -1]].tolist()
    blocks = rain_between(run.database, simulation_id, plan, first, stop)
    step = plan.step_minutes
    if request.keep_totals != "steps":
        return sum_simulation_to_days(blocks, first, stop, step, request.day_start_hour), warnings
    depth_mm = np.zeros(stop - first)
    for block in blocks:
        rain = block.between(first, stop)
        np.add.at(depth_mm, rain.index - first, rain.depth_mm)
    return Series(SIMULATION_START_MINUTE + first * step, step, depth_mm), warnings


def compute(run: Run, request: ResolvedDisaggregationRequest) -> Commit[DisaggregationResult]:
    run.progress(0, "Reading the totals")
    left_out = []
    if request.simulation_id:
        totals, warnings = _simulated_totals(run, request.simulation_id, request)
    else:
        used = run.records[0]
        source = run.record(used.gauge_id, used.version, request.keep_flagged)
        totals = source.series
        if request.keep_totals != "steps":
            totals = sum_to_days(totals, request.day_start_hour)
        warnings, left_out = source.warnings(used.gauge_id), source.listed_left_out
    donor = run.record(request.donor_gauge_id, request.donor_record_version, request.keep_flagged)
    run.progress(0.2, "Matching totals to the donor's")
    fragments = disaggregate(totals, donor.series, request, np.random.default_rng(request.seed))
    warnings += fragments.warnings + donor.warnings(request.donor_gauge_id)
    run.progress(0.8, "Storing the record")

    def commit(session: Session) -> Outcome[DisaggregationResult]:
        gauge = create_gauge(session, details=_new_gauge(session, request, run.job_id))
        merged = replace(merge(session, gauge, fragments.series, over=None), derived=True)
        record = store_version(session, gauge, merged, job_id=run.job_id)
        # This keeps the gauge from being deleted under the result that names it.
        link_gauge(session, run.job_id, gauge.id)
        origin = trace_origin(session, get_job(session, run.job_id), warnings)
        result = DisaggregationResult.based_on(
            fragments.report,
            gauge_id=gauge.id,
            record=Record.of(record).replace(origin=origin),
            left_out=left_out,
            donor_left_out=donor.listed_left_out,
        )
        return Outcome(result, "fragments", origin.passed_on(gauge.id) + origin.warnings + warnings)

    return commit


def _new_gauge(session: Session, request: DisaggregationRequest, job_id: str) -> NewGauge:
    place = {"synthetic": True}
    if request.gauge_id:
        source = gauges.get_gauge(session, request.gauge_id)
        place = {name: getattr(source, name) for name in _PLACE}
    totals = "a coarser record" if request.keep_totals == "steps" else "daily totals"
    description = f"Derived from {totals} by /v1/disaggregations/{job_id}."
    return NewGauge.model_validate(place | {"name": request.name, "description": description})


def _delete_gauge(session: Session, job: JobRow) -> None:
    if job.result:
        gauges.delete_derived_gauge(session, job.result["gauge_id"], job.id)


DISAGGREGATIONS = Resource(
    "disaggregations",
    "disaggregation",
    DisaggregationRequest,
    DisaggregationResult,
    prepare,
    compute,
    _delete_gauge,
)
