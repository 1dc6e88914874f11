"""A study with all that it made, as one document."""

from pydantic import BaseModel
from sqlalchemy.orm import Session

from hyeto.hydrology.patterns.classification import Classification
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.classifications.schemas import ClassificationRequest
from hyeto.resources.common.schemas import Work
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.ddf_tables.schemas import DdfRequest, DdfResult
from hyeto.resources.design_storms.compute import DESIGN_STORMS
from hyeto.resources.design_storms.schemas import DesignStormRequest, DesignStormResult
from hyeto.resources.event_sets.compute import EVENT_SETS
from hyeto.resources.event_sets.schemas import Event, EventSetRequest, EventSetResult
from hyeto.resources.event_sets.store import stored_events
from hyeto.resources.gauges.schemas import Gauge, Record
from hyeto.resources.gauges.service import describe, get_gauge, get_record
from hyeto.resources.models.compute import MODELS
from hyeto.resources.models.schemas import ModelRequest, ModelResult
from hyeto.resources.studies.compute import STUDIES
from hyeto.resources.studies.schemas import StudyRequest, StudyResult


class StudyDocument(BaseModel):
    study: Work[StudyRequest, StudyResult]
    gauge: Gauge
    record: Record
    event_set: Work[EventSetRequest, EventSetResult]
    events: list[Event]
    classification: Work[ClassificationRequest, Classification]
    model: Work[ModelRequest, ModelResult]
    ddf_table: Work[DdfRequest, DdfResult]
    design_storms: list[Work[DesignStormRequest, DesignStormResult]]


def study_document(session: Session, study_id: str) -> StudyDocument:
    study = STUDIES.finished(session, study_id)
    gauge_id, made = study.request.gauge_id, study.result
    return StudyDocument(
        study=STUDIES.work(session, study_id),
        gauge=describe(session, get_gauge(session, gauge_id)),
        record=Record.of(get_record(session, gauge_id, study.request.record_version)),
        event_set=EVENT_SETS.work(session, made.event_set_id),
        events=stored_events(session, made.event_set_id),
        classification=CLASSIFICATIONS.work(session, made.classification_id),
        model=MODELS.work(session, made.model_id),
        ddf_table=DDF_TABLES.work(session, made.ddf_table_id),
        design_storms=[DESIGN_STORMS.work(session, each) for each in made.design_storm_ids],
    )
