"""Warnings about the quality of a record, and about changes to it."""

from hyeto.core.warnings.kind import Affects, Severity, WarningKind


def _quality_warning(code: str, severity: Severity, fault: str) -> WarningKind:
    """Make the entry for one kind of quality finding. Its code is the name of that kind.

    `opening` starts the sentence, as in "The record has". `times` counts the findings if there are
    several, and `details` quotes the messages of the largest.
    """
    remedy = "A quality report has the details, and a record edit can exclude a period."
    text = "{opening} " + fault + "{times}. {details}"
    return WarningKind(code, severity, text, remedy, Affects.RAIN | Affects.PATTERNS)


IMPOSSIBLE_VALUE = _quality_warning("impossible_value", "serious", "an impossible value")
SUSPECT_VALUE = _quality_warning("suspect_value", "check", "a suspect value")
LIKELY_ACCUMULATION = _quality_warning("likely_accumulation", "serious", "a likely accumulation")
STUCK_VALUE = _quality_warning("stuck_value", "check", "a stuck value")
FALSE_ZEROS = _quality_warning("false_zeros", "check", "zeros that may be false")
RESOLUTION_CHANGE = _quality_warning("resolution_change", "note", "a change of resolution")

DATA_LEFT_OUT = WarningKind(
    "data_left_out",
    "check",
    "{count} of {subject} ({depth_mm:,.1f} mm) {verb} left out as accumulated or impossible. "
    "{effect}",
    "They are listed in the result's left_out. If they are real, set keep_flagged to true.",
    Affects.RAIN | Affects.PATTERNS,
)
NOTHING_CHANGED = WarningKind(
    "nothing_changed",
    "note",
    "The period {state} excluded, so no version was made.",
    "Check the start and end against the record's exclusions.",
)
LARGE_CHANGE = WarningKind(
    "large_change",
    "check",
    "A depth moved by {percent:+.0f} % since version {version}.",
    "Check the new data.",
)
