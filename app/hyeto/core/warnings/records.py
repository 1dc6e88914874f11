"""Warnings about the quality of a record, and about changes to it."""

from hyeto.core.warnings.kind import Affects, WarningKind


def _quality_warning(code: str, fault: str) -> WarningKind:
    """Make the entry for one kind of quality finding. Its code is the name of that kind.

    `opening` starts the sentence, as in "The record has". `times` counts the findings if there are
    several, and `details` quotes the messages of the largest.
    """
    remedy = "A quality report has the details, and a record edit can exclude a period."
    text = "{opening} " + fault + "{times}. {details}"
    return WarningKind(code, text, remedy, Affects.RAIN | Affects.PATTERNS)


IMPOSSIBLE_VALUE = _quality_warning("impossible_value", "an impossible value")
SUSPECT_VALUE = _quality_warning("suspect_value", "a suspect value")
LIKELY_ACCUMULATION = _quality_warning("likely_accumulation", "a likely accumulation")
STUCK_VALUE = _quality_warning("stuck_value", "a stuck value")
FALSE_ZEROS = _quality_warning("false_zeros", "zeros that may be false")
RESOLUTION_CHANGE = _quality_warning("resolution_change", "a change of resolution")

# This one is not inherited, because every job works it out from the records that it rests on.
DERIVED_RECORD = WarningKind(
    "derived_record",
    "The record of gauge {gauge_id} is derived: its daily totals were spread over shorter steps "
    "with another record's storms. Depths over less than a day were not measured, and no interval "
    "here covers the error of that.",
    "Check those depths against a nearby gauge that measures short steps.",
)
NOTHING_CHANGED = WarningKind(
    "nothing_changed",
    "The period {state} excluded, so no version was made.",
    "Check the start and end against the record's exclusions.",
)
LARGE_CHANGE = WarningKind(
    "large_change",
    "A depth moved by {percent:+.0f} % since version {version}.",
    "Check the new data.",
)
