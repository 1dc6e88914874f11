"""A study with all that it made, as one document."""

from pydantic import BaseModel, ConfigDict

from hyeto.features.classifications import CLASSIFICATIONS, ClassificationRequest
from hyeto.features.ddf_tables import DDF_TABLES, DdfRequest, DdfResult
from hyeto.features.design_storms import DESIGN_STORMS, DesignStormRequest, DesignStormResult
from hyeto.features.event_sets import (
    EVENT_SETS,
    Event,
    EventSetRequest,
    EventSetResult,
    stored_events,
)
from hyeto.features.gauges import Gauge, Record, describe_gauge
from hyeto.features.models import MODELS, ModelRequest, ModelResult
from hyeto.features.studies.job import STUDIES
from hyeto.features.studies.schemas import StudyRequest, StudyResult
from hyeto.hydrology.patterns.classification import Classification
from hyeto.jobs.schemas import JobDetail
from hyeto.storage import Session
from hyeto.storage.gauges import get_gauge, get_record


class StudyDocument(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    study: JobDetail[StudyRequest, StudyResult]
    """The study itself."""
    gauge: Gauge
    """The gauge, as it is now."""
    record: Record
    """The version of the record that the study used."""
    event_set: JobDetail[EventSetRequest, EventSetResult]
    """The job that cut the record into events."""
    events: list[Event]
    """All the events of that set."""
    classification: JobDetail[ClassificationRequest, Classification]
    """The job that grouped the storms into patterns."""
    model: JobDetail[ModelRequest, ModelResult]
    """The job that fitted the model."""
    ddf_table: JobDetail[DdfRequest, DdfResult]
    """The job that estimated the table."""
    design_storms: list[JobDetail[DesignStormRequest, DesignStormResult]]
    """The design storms, ordered by duration and then by return period."""
    pattern_ensemble: JobDetail[DesignStormRequest, DesignStormResult] | None = None
    """The ensemble of storms with local patterns, if it could be made."""


def study_document(session: Session, study_id: str, *, with_events: bool = True) -> StudyDocument:
    study = STUDIES.finished(session, study_id)
    gauge_id, parts = study.request.gauge_id, study.result
    ensemble_id = parts.pattern_ensemble_id
    return StudyDocument(
        study=STUDIES.detail(session, study_id),
        gauge=describe_gauge(session, get_gauge(session, gauge_id)),
        record=Record.of(get_record(session, gauge_id, study.request.record_version)),
        event_set=EVENT_SETS.detail(session, parts.event_set_id),
        events=stored_events(session, parts.event_set_id) if with_events else [],
        classification=CLASSIFICATIONS.detail(session, parts.classification_id),
        model=MODELS.detail(session, parts.model_id),
        ddf_table=DDF_TABLES.detail(session, parts.ddf_table_id),
        design_storms=[
            DESIGN_STORMS.detail(session, storm_id) for storm_id in parts.design_storm_ids
        ],
        pattern_ensemble=DESIGN_STORMS.detail(session, ensemble_id) if ensemble_id else None,
    )
