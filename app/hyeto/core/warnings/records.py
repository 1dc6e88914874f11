"""Warnings about the quality of a record, and about changes to it."""

from hyeto.core.warnings.kind import Affects, Severity, WarningKind


def _quality_warning(code: str, severity: Severity, fault: str, remedy: str) -> WarningKind:
    """Make the entry for one kind of quality finding. Its code is the name of that kind.

    `opening` starts the sentence, as in "The record has". `times` counts the findings if there are
    several, and `details` quotes the messages of the largest.
    """
    text = "{opening} " + fault + "{times}. {details}"
    return WarningKind(code, severity, text, remedy, Affects.RAIN | Affects.PATTERNS)


IMPOSSIBLE_VALUE = _quality_warning(
    "impossible_value",
    "serious",
    "an impossible value",
    "Check the file's unit and its code for missing data. Results leave such values out unless "
    "keep_flagged is true.",
)
SUSPECT_VALUE = _quality_warning(
    "suspect_value",
    "check",
    "a suspect value",
    "Check it against a nearby gauge or reports of floods. If it is false, exclude it with a "
    "record edit.",
)
LIKELY_ACCUMULATION = _quality_warning(
    "likely_accumulation",
    "serious",
    "a likely accumulation",
    "It makes depths too high at durations shorter than the time that it covers. Results leave "
    "out those that a quality report marks left_out, unless keep_flagged is true. Exclude the "
    "others with a record edit, or use longer durations.",
)
STUCK_VALUE = _quality_warning(
    "stuck_value",
    "check",
    "a stuck value",
    "If the gauge jammed, or a total was spread over the period, exclude it with a record edit.",
)
FALSE_ZEROS = _quality_warning(
    "false_zeros",
    "check",
    "zeros that may be false",
    "If a nearby gauge had rain then, exclude the period with a record edit.",
)
RESOLUTION_CHANGE = _quality_warning(
    "resolution_change",
    "note",
    "a change of resolution",
    "Large depths are hardly affected. If light rain or the length of storms matters, exclude the "
    "coarser years with a record edit.",
)
SHARED_TOTALS = _quality_warning(
    "shared_totals",
    "serious",
    "totals that were shared evenly among their steps",
    "Depths at short durations are too low. Exclude the period with a record edit. If it is most "
    "of the record, import the file into a new gauge with step_minutes set to the totals' length, "
    "and take shorter durations from another gauge.",
)
GAUGE_OVERFLOW = _quality_warning(
    "gauge_overflow",
    "serious",
    "a reading at which the gauge seems to have overflowed",
    "The true depths were larger, so design depths are too low. Import the true depths from a "
    "check gauge, exclude all the years in which the gauge had this limit, or use another gauge. "
    "Excluding only these readings makes the result lower still.",
)

DATA_LEFT_OUT = WarningKind(
    "data_left_out",
    "check",
    "{what} {effect}",
    "A quality report lists what is left out, and the stored record is unchanged. If the rain "
    "really fell as recorded, set keep_flagged to true.",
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
