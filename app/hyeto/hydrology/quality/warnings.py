"""The warnings for results that rest on doubtful data. A warning's code is its findings' kind."""

from collections.abc import Iterable, Sequence
from typing import get_args

import numpy as np

from hyeto.core.warnings import CATALOGUE, ResultWarning, Severity, severity_rank
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.quality.findings import Finding, FindingKind
from hyeto.hydrology.quality.report import affected_maxima
from hyeto.hydrology.series import Series, to_minute

_MAX_QUOTED_FINDINGS = 3
_MAX_SLIGHT_SHARE_OF_RECORD = 0.02
_MAX_SLIGHT_SHARE_OF_YEARS = 0.1
"""False zeros take only a part of a year, so in this share of years they cost few maxima."""


def warnings_of(findings: Sequence[Finding], subject: str = "The record") -> list[ResultWarning]:
    """Return one warning for each kind of finding. `subject` names what was checked."""
    return [_warning(f"{subject} has", group) for group in _by_kind(findings)]


def report_warnings(findings: Sequence[Finding], series: Series) -> list[ResultWarning]:
    """Return a quality report's warnings. What results leave out is not serious there."""
    softened = [f.replace(severity="check") if f.left_out else f for f in findings]
    return record_warnings(softened, series=series)


def record_warnings(
    findings: Sequence[Finding], gauge: str | None = None, series: Series | None = None
) -> list[ResultWarning]:
    """Return the warnings for a result that uses a whole record, from that record's findings.

    Name the gauge if the result uses several. With the `series`, faults that take up a slight share
    of it are only notes.
    """
    opening = f"Gauge {gauge} has" if gauge else "The record has"
    return [
        _warning(opening, group, severity="note" if series and _is_slight(group, series) else None)
        for group in _by_kind(findings)
    ]


def _is_slight(group: list[Finding], series: Series) -> bool:
    """Judge the faults that last a while by their share of the record's time or rain."""
    if group[0].kind == "false_zeros":
        minutes = sum(to_minute(finding.end) - to_minute(finding.start) for finding in group)
        return minutes < _MAX_SLIGHT_SHARE_OF_RECORD * (series.end_minute - series.start_minute)
    share = sum(finding.depth_mm for finding in group) / max(series.wet.depth_mm.sum(), 1e-9)
    is_lasting = group[0].kind in ("stuck_value", "shared_totals")
    return bool(is_lasting and share < _MAX_SLIGHT_SHARE_OF_RECORD / 4)


def maxima_warnings(
    findings: Sequence[Finding], maxima: AnnualMaxima | None, year_start_month: int
) -> list[ResultWarning]:
    """Return warnings of the findings that affect these annual maxima, with their durations.

    A result that uses no observed maxima passes None, and gets no warnings.
    """
    if maxima is None:
        return []
    affected = {f: affected_maxima(f, maxima, year_start_month) for f in findings}
    durations, warnings = np.array(maxima.durations_minutes), []
    for group in _by_kind([finding for finding in findings if affected[finding].any()]):
        cells = np.any([affected[finding] for finding in group], axis=0)
        are_few = cells.any(axis=1).mean() <= _MAX_SLIGHT_SHARE_OF_YEARS
        severity: Severity | None = "note" if are_few and group[0].kind == "false_zeros" else None
        opening = "The annual maxima rest on"
        warnings.append(_warning(opening, group, durations[cells.any(axis=0)], severity))
    return warnings


def _by_kind(findings: Sequence[Finding]) -> list[list[Finding]]:
    groups = ([f for f in findings if f.kind == kind] for kind in get_args(FindingKind))
    return [group for group in groups if group]


def _warning(
    opening: str,
    group: list[Finding],
    durations: Iterable[int] = (),
    severity: Severity | None = None,
) -> ResultWarning:
    largest = sorted(group, key=lambda finding: -finding.depth_mm)[:_MAX_QUOTED_FINDINGS]
    kind = CATALOGUE[group[0].kind]
    severities = [finding.severity or kind.severity for finding in group]
    return kind(
        severity=severity or min(severities, key=severity_rank),
        opening=opening,
        times=f", {len(group):,} times" if len(group) > 1 else "",
        details=" ".join(finding.message for finding in largest),
        durations_minutes=durations,
    )
