"""The quality checks of a version of a record, as kept files."""

from collections.abc import Iterable
from dataclasses import dataclass

from pydantic import TypeAdapter

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.quality.findings import Finding
from hyeto.hydrology.quality.report import check_record
from hyeto.jobs.keeping import LONG_STEPS, File, Product, Source, read_or_make
from hyeto.storage import Database, Session
from hyeto.storage.gauges import get_record, load_record
from hyeto.storage.origins import checked

WARNING_LIST = TypeAdapter(list[ResultWarning])
_SHOWN_FLAGS = 40


class Version(Value):
    record_version: int


@dataclass(frozen=True)
class Flags:
    """What a page shows of a record's findings."""

    count: int
    wettest: list[Finding]

    @classmethod
    def read(cls, pieces: Iterable[bytes]) -> "Flags":
        """Read a file of `FINDINGS`. Only its first piece is parsed, however many there are."""
        rest = iter(pieces)
        first = next(rest)
        count = first.count(b"\n") + sum(piece.count(b"\n") for piece in rest)
        lines = first.split(b"\n", _SHOWN_FLAGS)[:-1]
        return cls(count, [Finding.model_validate_json(line) for line in lines])


def findings_of(database: Database, gauge_id: str, version: int) -> list[Finding]:
    """Return a record's findings to a worker, in order of time."""
    content = read_or_make(database, FINDINGS, gauge_id, Version(record_version=version))
    return sorted(map(Finding.model_validate_json, content.splitlines()), key=lambda f: f.start)


def flags_of(database: Database, gauge_id: str, version: int) -> Flags:
    """Return a record's flags to a worker."""
    return Flags.read([read_or_make(database, FINDINGS, gauge_id, Version(record_version=version))])


def _source(session: Session, gauge_id: str, query: Version) -> Source:
    return Source(get_record(session, gauge_id, query.record_version).job_id)


def _is_long(session: Session, gauge_id: str, query: Version) -> bool:
    return get_record(session, gauge_id, query.record_version).steps > LONG_STEPS


def _findings(database: Database, gauge_id: str, query: Version) -> File:
    """A line of JSON for each finding, those with the most rain first."""
    findings = check_record(load_record(database, gauge_id, query.record_version))
    findings = sorted(findings, key=lambda finding: -finding.depth_mm)
    return File((f"{each.model_dump_json()}\n".encode() for each in findings), "application/jsonl")


def _warnings(database: Database, gauge_id: str, query: Version) -> File:
    with database.read() as session:
        warnings = checked(session, get_record(session, gauge_id, query.record_version))
    return File([WARNING_LIST.dump_json(warnings)], "application/json")


FINDINGS = Product("findings", Version, _source, _findings, _is_long)
RECORD_WARNINGS = Product("record warnings", Version, _source, _warnings, _is_long)
