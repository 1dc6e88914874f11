"""A study in this process: the service's own jobs, run one after another."""

import io
import re
from collections.abc import Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from hyeto.cli.outputs import save
from hyeto.cli.printing import print_study
from hyeto.cli.progress import shown_progress
from hyeto.core.errors import Problem, Refusal
from hyeto.core.settings import Settings
from hyeto.core.warnings import ResultWarning
from hyeto.features.gauges import NewGauge, create_gauge
from hyeto.features.imports import IMPORTS, ImportOptions, describe_upload, submit_import
from hyeto.features.studies import (
    STUDIES,
    StudyDocument,
    StudyRequest,
    study_document,
    write_report,
)
from hyeto.formats.writers.plain import write_plain
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.simulation import synthetic_record
from hyeto.jobs.dispatch import Dispatcher
from hyeto.jobs.execution import claim_and_run
from hyeto.jobs.resource import Resources
from hyeto.jobs.run import Watcher
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.submission import submit
from hyeto.storage.gauges import GaugeQuery, list_gauges
from hyeto.storage.jobs import JobQuery, get_job, list_jobs
from hyeto.storage.scratch import create_tables
from hyeto.storage.tables import JobRow

_RESOURCES: Resources = {IMPORTS.kind: IMPORTS, STUDIES.kind: STUDIES}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]")
"""A file's name may hold control characters, or bytes that are not text. A gauge's may not."""
_EXAMPLE_YEARS = 60
"""This is long enough for a 100-year depth."""
_EXAMPLE_SEED = 3
"""The seed was chosen for a record on which the study's model passes every check."""
EXAMPLE = NewGauge(
    name="Example (synthetic)",
    description="Not measured: storms simulated from the hong-kong preset.",
    synthetic=True,
)


def study_file(
    path: Path,
    read: Mapping[str, str],
    request: Mapping[str, object],
    json: Path | None,
    report: Path | None,
) -> None:
    """The results are saved before they are printed, and printed even if they cannot be saved."""
    name = _UNPRINTABLE.sub("?", path.name[-200:])
    options = ImportOptions.model_validate({"filename": name, **read})
    wanted = StudyRequest.model_validate({"gauge_id": "pending", **request})
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder, path.open("rb") as file:
        runtime = Runtime.open(Settings(data_dir=Path(folder), database_url=None), Dispatcher())
        with closing(runtime.database):
            create_tables(runtime.database)
            with runtime.database.write() as session:
                gauge = create_gauge(session, details=NewGauge(name=name))
            wanted = wanted.replace(gauge_id=gauge.id)
            document, warnings = _run_study(runtime, file, options, wanted)
            # These run from the last to the first, and each runs even if an earlier one fails.
            with ExitStack() as results:
                results.callback(print_study, document, warnings)
                if report:
                    results.callback(_save_report, report, runtime, document)
                if json:
                    results.callback(save, json, document.model_dump_json(indent=1))


def _save_report(output: Path, runtime: Runtime, document: StudyDocument) -> None:
    # Only a report needs the templates and the features that are no part of a study.
    from hyeto.features.registry import FEATURES
    from hyeto.web.site import Site

    save(output, write_report(Site(FEATURES), runtime.database, document))


def show_example(settings: Settings) -> None:
    """The example gauge is made once, and found again on later starts."""
    runtime = Runtime.open(settings, Dispatcher())
    with closing(runtime.database):
        with runtime.database.write() as session:
            named = list_gauges(session, GaugeQuery(name=EXAMPLE.name))
            gauge = next((row for row in named if row.synthetic), None)
            gauge = gauge or create_gauge(session, details=EXAMPLE)
            query = JobQuery(gauge_id=gauge.id, status="succeeded", limit=1)
            studies = list_jobs(session, query, STUDIES.kind)
            document = study_document(session, studies[0].id) if studies else None
        if document is None:
            record = synthetic_record(hong_kong(), _EXAMPLE_YEARS, 60, _EXAMPLE_SEED)
            file = io.BytesIO(write_plain(record))
            request = StudyRequest(gauge_id=gauge.id, seed=1)
            document, _ = _run_study(runtime, file, ImportOptions(mode="replace"), request)
    print_study(document, [])


def _run_study(
    runtime: Runtime, file: IO[bytes], options: ImportOptions, request: StudyRequest
) -> tuple[StudyDocument, list[ResultWarning]]:
    """The study, and the warnings of its import."""
    with shown_progress() as watcher:
        with runtime.database.write() as session:
            job = submit_import(
                session, request=describe_upload(request.gauge_id, file, options), file=file
            )
        imported = _finish(runtime, job.id, lambda share, stage: watcher(0.2 * share, stage))
        with runtime.database.write() as session:
            job = submit(session, resource=STUDIES, request=request)
        _finish(runtime, job.id, lambda share, stage: watcher(0.2 + 0.8 * share, stage))
    with runtime.database.read() as session:
        return study_document(session, job.id), list(
            map(ResultWarning.model_validate, imported.warnings)
        )


def _finish(runtime: Runtime, job_id: str, watcher: Watcher) -> JobRow:
    claim_and_run(_RESOURCES, runtime, job_id, "command-line", watcher=watcher)
    with runtime.database.read() as session:
        job = get_job(session, job_id)
    if job.error:
        fault = Problem.model_validate(job.error).errors[0]
        raise Refusal(fault.cause, fault.remedy)
    return job
