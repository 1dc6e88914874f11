"""The warnings of results that rest on doubtful data. Each has its finding's kind as its code."""

import numpy as np

from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.quality.findings import Finding, Kind
from hyeto.hydrology.quality.report import find_all, touched_maxima
from hyeto.hydrology.series import Series

_NAMED = 3
_REMEDY = "A quality report has the details, and a record edit can exclude a period."
_NAMES: dict[Kind, str] = {
    "impossible_value": "an impossible value",
    "suspect_value": "a suspect value",
    "likely_accumulation": "a likely accumulation",
    "stuck_value": "a stuck value",
    "false_zeros": "zeros that may be false",
    "resolution_change": "a change of resolution",
}


def warnings_of(found: list[Finding], subject: str = "The record") -> list[ResultWarning]:
    """One for each kind."""
    return [
        _warning(f"{subject} has", of_kind)
        for kind in _NAMES
        if (of_kind := [each for each in found if each.kind == kind])
    ]


def record_warnings(series: Series, gauge: str | None = None) -> list[ResultWarning]:
    """For a result that uses the whole record. The gauge is named where there are several."""
    return warnings_of(find_all(series), f"Gauge {gauge}" if gauge else "The record")


def maxima_warnings(
    series: Series | None, maxima: AnnualMaxima | None, year_start_month: int
) -> list[ResultWarning]:
    """For a result that uses the annual maxima, if it does."""
    if series is None or maxima is None:
        return []
    touched = [
        (each, touched_maxima(each, maxima, year_start_month).any(axis=0))
        for each in find_all(series)
    ]
    warnings = []
    for kind in _NAMES:
        if used := [(each, at) for each, at in touched if each.kind == kind and at.any()]:
            durations = np.array(maxima.durations_minutes)[np.any([at for _, at in used], axis=0)]
            opening, found = "The annual maxima rest on", [each for each, _ in used]
            warnings.append(_warning(opening, found, tuple(durations.tolist())))
    return warnings


def _warning(opening: str, found: list[Finding], durations: tuple[int, ...] = ()) -> ResultWarning:
    largest = sorted(found, key=lambda each: -each.depth_mm)[:_NAMED]
    times = f", {len(found):,} times" if len(found) > 1 else ""
    details = " ".join(each.message for each in largest)
    message = f"{opening} {_NAMES[found[0].kind]}{times}. {details} {_REMEDY}"
    return ResultWarning(code=found[0].kind, message=message, durations_minutes=durations)
