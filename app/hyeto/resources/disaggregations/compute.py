from dataclasses import replace

import numpy as np
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.disaggregation.fragments import disaggregate, result_step
from hyeto.hydrology.events.days import check_day_start
from hyeto.hydrology.series import MINUTES_PER_YEAR
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Commit, Inputs, Outcome, Resource, load_record
from hyeto.resources.common.service import refuse_if_used
from hyeto.resources.disaggregations.derived import derived_warning
from hyeto.resources.disaggregations.schemas import DisaggregationRequest, DisaggregationResult
from hyeto.resources.disaggregations.sources import source_days
from hyeto.resources.gauges.schemas import NewGauge, Record
from hyeto.resources.gauges.service import create_gauge, delete_gauge, get_gauge
from hyeto.resources.simulations.compute import SIMULATIONS, kept_simulation
from hyeto.storage.series_store import merge, store_version
from hyeto.storage.tables import JobGaugeRow, JobRow

_MAX_STEPS = 27_000_000
_MAX_YEARS = 3000
_LONG_STEPS = 2_000_000
_NAME_CHARACTERS = 150
_PLACE = ["region", "latitude", "longitude", "elevation_m", "utc_offset_minutes", "synthetic"]


def prepare(inputs: Inputs, request: DisaggregationRequest) -> DisaggregationRequest:
    version = None
    if request.gauge_id:
        record = inputs.record(request.gauge_id, request.record_version)
        check_day_start(record.start_minute, record.step_minutes, request.day_start_hour)
        name, version = inputs.gauge(request.gauge_id).name, record.version
        minutes = record.steps * record.step_minutes
    else:
        assert request.simulation_id
        made = inputs.result(SIMULATIONS, request.simulation_id, "simulation_id").result
        kept_simulation(inputs.session, request.simulation_id)
        check_day_start(0, made.step_minutes, request.day_start_hour)
        name, minutes = f"{made.years:,} simulated years", made.steps * made.step_minutes
    donor = inputs.record(request.donor_gauge_id, request.donor_record_version, "donor_gauge_id")
    step = result_step(donor.step_minutes, request.step_minutes)
    most_years = min(int(_MAX_STEPS * step / MINUTES_PER_YEAR), _MAX_YEARS)
    if (years := round(minutes / MINUTES_PER_YEAR)) > most_years:
        raise Refusal(
            f"That is {years:,} years, and at most {most_years:,} can be made at steps of "
            f"{spell_duration(step)}.",
            "Use fewer years, or a longer step_minutes.",
            field="gauge_id" if request.gauge_id else "simulation_id",
        )
    inputs.queue = "long" if minutes // step > _LONG_STEPS else "short"
    exclude = request.exclude_same_year
    return request.model_copy(
        update={
            "record_version": version,
            "donor_record_version": donor.version,
            "step_minutes": step,
            "exclude_same_year": request.gauge_id == donor.gauge_id if exclude is None else exclude,
            "name": request.name or f"{name[:_NAME_CHARACTERS]} (derived, {spell_duration(step)})",
        }
    )


def compute(run: Run, request: DisaggregationRequest) -> Commit[DisaggregationResult]:
    run.progress(0, "Reading the days")
    days, warnings = source_days(run.database, request)
    donor = load_record(run.database, request.donor_gauge_id, request.donor_record_version)
    run.progress(0.2, "Matching days to the donor's")
    made = disaggregate(days, donor, request, np.random.default_rng(request.seed))
    run.progress(0.8, "Storing the record")

    def commit(session: Session) -> Outcome[DisaggregationResult]:
        gauge = create_gauge(session, details=_new_gauge(session, request, run.job_id))
        merged = replace(merge(session, gauge, made.series, over=None), derived=True)
        record = store_version(session, gauge, merged, job_id=run.job_id)
        # This keeps the gauge from being deleted under the result that names it.
        session.add(JobGaugeRow(job_id=run.job_id, gauge_id=gauge.id, record_version=0))
        result = DisaggregationResult(
            **dict(made.report), gauge_id=gauge.id, record=Record.of(record)
        )
        return Outcome(result, "fragments", [derived_warning(gauge.id), *made.warnings, *warnings])

    return commit


def _new_gauge(session: Session, request: DisaggregationRequest, job_id: str) -> NewGauge:
    place = {"synthetic": True}
    if request.gauge_id:
        source = get_gauge(session, request.gauge_id)
        place = {name: getattr(source, name) for name in _PLACE}
    description = f"Derived from daily totals by /v1/disaggregations/{job_id}."
    return NewGauge.model_validate(place | {"name": request.name, "description": description})


def delete_derived_gauge(session: Session, job: JobRow) -> None:
    """Unless anything was built on it, or imported into it."""
    if job.result is None:
        return
    gauge = get_gauge(session, job.result["gauge_id"], lock=True)
    of_gauge = JobGaugeRow.gauge_id == gauge.id
    session.execute(delete(JobGaugeRow).where(of_gauge, JobGaugeRow.job_id == job.id))
    refuse_if_used(session, "disaggregation's gauge", select(JobGaugeRow.job_id).where(of_gauge))
    delete_gauge(session, gauge=gauge)


DISAGGREGATIONS = Resource(
    "disaggregations",
    "disaggregation",
    DisaggregationRequest,
    DisaggregationResult,
    prepare,
    compute,
    delete_derived_gauge,
)
