"""A file becomes a new version of a gauge's record."""

from hyeto.feature import Feature
from hyeto.features.gauges import RECORD_PLOTS
from hyeto.features.imports.form import READ_FIELDS
from hyeto.features.imports.job import (
    IMPORTS,
    commit_reading,
    describe_upload,
    size_and_digest,
    submit_import,
)
from hyeto.features.imports.schemas import ImportOptions, ImportRequest

__all__ = [
    "IMPORTS",
    "ImportOptions",
    "ImportRequest",
    "commit_reading",
    "describe_upload",
    "size_and_digest",
    "submit_import",
]

FEATURE = Feature(__name__, IMPORTS, RECORD_PLOTS, template_globals={"READ_FIELDS": READ_FIELDS})
