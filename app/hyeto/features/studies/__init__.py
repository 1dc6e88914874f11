"""The whole chain, from a record to design storms."""

from functools import partial

from hyeto.feature import Feature
from hyeto.features.studies.document import StudyDocument, study_document
from hyeto.features.studies.job import STUDIES
from hyeto.features.studies.plots import PLOTS
from hyeto.features.studies.report import report_product, write_report
from hyeto.features.studies.schemas import StudyRequest

__all__ = [
    "STUDIES",
    "StudyDocument",
    "StudyRequest",
    "report_product",
    "study_document",
    "write_report",
]

FEATURE = Feature(__name__, STUDIES, PLOTS, page_values=partial(study_document, with_events=False))
