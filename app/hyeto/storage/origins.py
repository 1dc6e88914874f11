"""Where a derived record's rain came from, worked out from the stored jobs that made it.

A job cannot be deleted while something is built on it, so the chain back to the measured records
is always whole.
"""

from contextvars import ContextVar

from sqlalchemy.orm import Session

from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning, inherited, merged
from hyeto.core.warnings.models import STORMS_ONLY
from hyeto.core.warnings.origins import DERIVED_RECORD
from hyeto.hydrology.quality.screening import CheckedRecord
from hyeto.hydrology.series import MINUTES_PER_DAY
from hyeto.storage.gauges import get_record
from hyeto.storage.jobs import find_job, get_job
from hyeto.storage.series_store import first_record, load_series
from hyeto.storage.tables import JobRow, Json, RecordRow

CHECKED: dict[tuple[str, int], list[ResultWarning]] = {}
"""The quality warnings of versions of records. A version never changes, so they stay true."""
MAY_CHECK: ContextVar[bool] = ContextVar("may_check", default=True)
"""False in a request, which leaves the checking of a whole record to a worker."""


class Unchecked(Exception):
    """`CHECKED` lacks a record. The arguments are its gauge's id and its version."""


class Origin(Value):
    """The measurements behind a derived record."""

    real_years: float | None
    """The measured years behind the totals that were spread. It is null if they are not known,
    because the totals come from a preset or posted model."""
    donor_years: float | None
    """The measured years behind the patterns within those totals, or null if unknown."""
    donor_below_minutes: int = MINUTES_PER_DAY
    """The length of those totals, such as a day or an hour. A donor shaped all shorter depths."""
    source_step_minutes: int
    """The step of the record or simulation that gave the totals."""
    simulated: bool
    """True if the totals were simulated."""
    warnings: list[ResultWarning]
    """The warnings of the source, of the donor and of the match between them."""

    def years_behind(self, duration_minutes: int) -> float | None:
        """The measured years behind depths of a duration. The donor's count for short ones."""
        if duration_minutes >= self.donor_below_minutes or self.real_years is None:
            return self.real_years
        return min(self.real_years, self.donor_years or self.real_years)

    @property
    def storms_only(self) -> bool:
        """True if the record lacks the lighter rain, because its model made only storms."""
        return any(warning.code == STORMS_ONLY.code for warning in self.warnings)

    def passed_on(self, gauge_id: str) -> list[ResultWarning]:
        """Return the warnings of every result that rests on the record.

        `storms_only` is not among them, as it bears only on totals and long durations.
        """
        source = f"a record with a step of {spell_duration(self.source_step_minutes)}"
        if self.simulated:
            source = f"a simulation that rests on {_spell_years(self.real_years)}"
        elif self.real_years:
            source += f" that rests on {_spell_years(self.real_years)}"
        donor = f"a donor that rests on {_spell_years(self.donor_years)}"
        others = [warning for warning in self.warnings if warning.code != STORMS_ONLY.code]
        totals, span = "daily totals", "a day"
        if self.donor_below_minutes < MINUTES_PER_DAY:
            span = spell_duration(self.donor_below_minutes)
            totals = f"{span} totals"
        found = DERIVED_RECORD(
            gauge_id=gauge_id, totals=totals, source=source, donor=donor, span=span
        )
        return [found, *others]


def origin_of(session: Session, record: RecordRow) -> Origin | None:
    """Return the origin of any version of a derived record, or None for a measured record."""
    if not record.derived:
        return None
    # A chain of disaggregations meets the same gauges many times, so the session keeps each one.
    if (key := (Origin, record.gauge_id)) not in session.info:
        if (job := find_job(session, first_record(session, record.gauge_id).job_id)) is None:
            return None  # An earlier release could delete a disaggregation and leave its gauge.
        session.info[key] = trace_origin(session, job, _stored_warnings(session, job))
    origin: Origin = session.info[key]
    left = record.observed_years
    return origin.replace(real_years=origin.real_years and min(origin.real_years, left))


def trace_origin(session: Session, job: JobRow, warnings: list[ResultWarning]) -> Origin:
    """Return the origin of the record that a disaggregation makes, given that job's warnings."""
    *source, donor = _read_by(session, job.request)
    donor_years = real_years(session, donor, donor.step_minutes)
    keeps_steps = job.request.get("keep_totals") == "steps"
    if source:
        step, simulated = source[0].step_minutes, False
        below = step if keeps_steps else MINUTES_PER_DAY
        years: float | None = source[0].observed_years
        if earlier := origin_of(session, source[0]):
            step, simulated = earlier.source_step_minutes, earlier.simulated
            years, warnings = earlier.real_years, warnings + earlier.warnings
            if earlier.donor_below_minutes > below:  # The totals keep an earlier donor's patterns.
                below = earlier.donor_below_minutes
                donor_years = min(filter(None, (donor_years, earlier.donor_years)), default=None)
    else:
        simulation = get_job(session, job.request["simulation_id"]).request
        model = get_job(session, simulation["model_id"]).request
        step, simulated, years = simulation["step_minutes"], True, None
        below = step if keeps_steps else MINUTES_PER_DAY
        if model["gauge_id"]:
            fitted = get_record(session, model["gauge_id"], model["record_version"])
            years = real_years(session, fitted, below)
        years = years and min(years, simulation["years"])
    # A source's warning about some of its durations may concern any duration of the new record.
    whole = [warning.replace(durations_minutes=()) for warning in inherited(warnings)]
    earlier_records = [(used["gauge_id"], used["version"]) for used in job.provenance["records"]]
    return Origin(
        real_years=years,
        donor_years=donor_years,
        donor_below_minutes=below,
        source_step_minutes=step,
        simulated=simulated,
        warnings=merged(whole + inherited(origin_warnings(session, earlier_records))),
    )


def real_years(session: Session, record: RecordRow, duration_minutes: int) -> float | None:
    """The measured years behind a record's depths of one duration, or None if they are unknown."""
    origin = origin_of(session, record)
    return origin.years_behind(duration_minutes) if origin else record.observed_years


def origin_warnings(session: Session, records: list[tuple[str, int]]) -> list[ResultWarning]:
    """Return the warnings that a result gets from the derived ones among its gauges' versions."""
    return [
        warning
        for gauge_id, version in records
        if (origin := origin_of(session, get_record(session, gauge_id, version)))
        for warning in origin.passed_on(gauge_id)
    ]


def _read_by(session: Session, request: Json) -> list[RecordRow]:
    """The records that a disaggregation reads: its source if that is a gauge, and its donor."""
    return [
        get_record(session, request[f"{role}gauge_id"], request[f"{role}record_version"])
        for role in ("", "donor_")
        if request[f"{role}gauge_id"]
    ]


def _stored_warnings(session: Session, job: JobRow) -> list[ResultWarning]:
    """A disaggregation's warnings. One without `keep_flagged` is older, and did not check the
    records that it read, so they are checked now.
    """
    warnings = [ResultWarning.model_validate(warning) for warning in job.warnings]
    if job.request.get("keep_flagged") is None:
        warnings += [w for used in _read_by(session, job.request) for w in checked(session, used)]
    return warnings


def checked(session: Session, record: RecordRow) -> list[ResultWarning]:
    if (key := (record.gauge_id, record.version)) not in CHECKED:
        if not MAY_CHECK.get():
            raise Unchecked(*key)
        CHECKED[key] = CheckedRecord(load_series(session, record)).warnings(record.gauge_id)
    return CHECKED[key]


def _spell_years(years: float | None) -> str:
    return "an unknown number of measured years" if years is None else f"{years:.0f} measured years"
