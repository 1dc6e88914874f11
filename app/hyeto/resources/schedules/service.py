from sqlalchemy.orm import Session

from hyeto.core.errors import NotFound, Refusal
from hyeto.resources.common.resource import Inputs
from hyeto.resources.gauges.service import get_record
from hyeto.resources.models.compute import MODELS
from hyeto.resources.schedules.firing import next_time, refit
from hyeto.resources.schedules.schemas import NewSchedule, ScheduleChange, Template, Timing
from hyeto.resources.studies.compute import STUDIES
from hyeto.storage.database import find
from hyeto.storage.tables import JobRow, ScheduleRow, now


def get_schedule(session: Session, schedule_id: str, *, lock: bool = False) -> ScheduleRow:
    schedule = find(session, ScheduleRow, schedule_id, lock=lock)
    if schedule is None:
        raise NotFound(f"There is no schedule {schedule_id!r}.", "Check the id.", field="id")
    return schedule


def create_schedule(session: Session, *, new: NewSchedule) -> ScheduleRow:
    inputs = Inputs(session)
    if new.study_id:
        template = Template(study=inputs.result(STUDIES, new.study_id, "study_id").request)
    else:
        template = Template(model=inputs.result(MODELS, str(new.model_id), "model_id").request)
    if not inputs.records:
        cause = "This model was not fitted to a gauge, so there is nothing to refit."
        raise Refusal(cause, "Use a fitted model.", field="model_id")
    record = inputs.records[0]
    schedule = ScheduleRow(
        **new.model_dump(include=set(Timing.model_fields)),
        gauge_id=record.gauge_id,
        template=template.model_dump(mode="json"),
        last_version=0,
        record_version=record.version,
        seen_version=record.version,
    )
    schedule.next_at = next_time(schedule, now())
    session.add(schedule)
    session.flush()
    refit(session, schedule, record.version, "created", new.study_id or new.model_id)
    return schedule


def change_schedule(*, schedule: ScheduleRow, change: ScheduleChange) -> None:
    for name, value in change.model_dump(exclude_unset=True).items():
        setattr(schedule, name, value)
    if change.model_fields_set & {"cron", "time_zone"}:
        schedule.next_at = next_time(schedule, now())


def refit_now(session: Session, *, schedule_id: str) -> JobRow:
    schedule = get_schedule(session, schedule_id, lock=True)
    return refit(session, schedule, get_record(session, schedule.gauge_id, None).version, "request")
