"""Warnings about where rain came from, if it was not measured at the step that it has."""

from hyeto.core.warnings.kind import WarningKind

# This one is not inherited, because every job works it out from the records that it rests on.
DERIVED_RECORD = WarningKind(
    "derived_record",
    "check",
    "The record of gauge {gauge_id} is derived: its daily totals were spread over shorter steps "
    "with another record's storms. Depths over less than a day were not measured, and no interval "
    "here covers the error of that.",
    "Check those depths against a nearby gauge that measures short steps.",
)
