"""The warnings for results that rest on doubtful data. A warning's code is its findings' kind."""

from collections.abc import Iterable, Sequence
from typing import get_args

import numpy as np

from hyeto.core.warnings import CATALOGUE, ResultWarning
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.quality.findings import Finding, FindingKind
from hyeto.hydrology.quality.report import affected_maxima

_MAX_QUOTED_FINDINGS = 3


def warnings_of(findings: Sequence[Finding], subject: str = "The record") -> list[ResultWarning]:
    """Return one warning for each kind of finding. `subject` names what was checked."""
    return [_warning(f"{subject} has", group) for group in _by_kind(findings)]


def record_warnings(findings: Sequence[Finding], gauge: str | None = None) -> list[ResultWarning]:
    """Return the warnings for a result that uses a whole record, from that record's findings.

    Name the gauge if the result uses several.
    """
    return warnings_of(findings, f"Gauge {gauge}" if gauge else "The record")


def maxima_warnings(
    findings: Sequence[Finding], maxima: AnnualMaxima | None, year_start_month: int
) -> list[ResultWarning]:
    """Return warnings of the findings that affect these annual maxima, with their durations.

    A result that uses no observed maxima passes None, and gets no warnings.
    """
    if maxima is None:
        return []
    affected = {f: affected_maxima(f, maxima, year_start_month).any(axis=0) for f in findings}
    durations, warnings = np.array(maxima.durations_minutes), []
    for group in _by_kind([finding for finding in findings if affected[finding].any()]):
        is_affected = np.any([affected[finding] for finding in group], axis=0)
        warnings.append(_warning("The annual maxima rest on", group, durations[is_affected]))
    return warnings


def _by_kind(findings: Sequence[Finding]) -> list[list[Finding]]:
    groups = ([f for f in findings if f.kind == kind] for kind in get_args(FindingKind))
    return [group for group in groups if group]


def _warning(opening: str, group: list[Finding], durations: Iterable[int] = ()) -> ResultWarning:
    largest = sorted(group, key=lambda finding: -finding.depth_mm)[:_MAX_QUOTED_FINDINGS]
    return CATALOGUE[group[0].kind](
        opening=opening,
        times=f", {len(group):,} times" if len(group) > 1 else "",
        details=" ".join(finding.message for finding in largest),
        durations_minutes=durations,
    )
