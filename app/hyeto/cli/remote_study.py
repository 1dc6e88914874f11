"""A study on a running service, which keeps the gauge and the results."""

import sys
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from hyeto.cli.outputs import writing
from hyeto.cli.printing import print_study
from hyeto.cli.progress import shown_progress
from hyeto.client import Client, HyetoError, SeriousWarning
from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.features.studies import StudyDocument

_POLL_SECONDS = 1


def study_on_server(
    url: str,
    key: str | None,
    path: Path,
    read: Mapping[str, str],
    request: Mapping[str, object],
    json: Path | None,
    report: Path | None,
) -> None:
    """The results are saved before they are printed, and printed even if they cannot be saved."""
    warnings.simplefilter("ignore", SeriousWarning)  # They are printed with the table.
    try:
        with Client(url, key) as client, ExitStack() as results:
            with shown_progress() as watcher:
                watcher(0, "Sending the file")
                gauge = client.upload(path, **read)
                study = client.submit("studies", gauge_id=gauge, **request)
                while not study.refresh(_POLL_SECONDS).has_ended:
                    watcher(0.2 + 0.8 * study.progress, study.document["stage"] or "Waiting")
            print(f"The study is at {url.rstrip('/')}/{study.path}", file=sys.stderr)
            document = client.get(f"{study.wait().path}/results")
            imported = gauge.imported.document["warnings"] if gauge.imported else []
            # A later release of the service may give more fields.
            results.callback(
                print_study,
                StudyDocument.model_validate(document, extra="ignore"),
                [ResultWarning.model_validate(warning, extra="ignore") for warning in imported],
            )
            for part, output in (("report", report), ("results", json)):
                if output:
                    results.callback(_save, client, f"{study.path}/{part}", output)
    except HyetoError as error:
        raise Refusal(error.cause, error.remedy) from None


def _save(client: Client, path: str, output: Path) -> None:
    with writing(output):
        client.download(path, output)
