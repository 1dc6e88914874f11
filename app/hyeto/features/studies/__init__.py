"""The whole chain, from a record to design storms."""

from hyeto.feature import Feature
from hyeto.features.studies.document import StudyDocument, study_document
from hyeto.features.studies.job import STUDIES
from hyeto.features.studies.plots import PLOTS
from hyeto.features.studies.report import write_report
from hyeto.features.studies.schemas import StudyRequest

__all__ = ["STUDIES", "StudyDocument", "StudyRequest", "study_document", "write_report"]

FEATURE = Feature(__name__, STUDIES, PLOTS, page_values=study_document)
