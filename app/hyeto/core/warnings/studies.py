"""Warnings about studies."""

from hyeto.core.warnings.kind import WarningKind

PART_NOT_MADE = WarningKind(
    "part_not_made",
    "note",
    "The study has no {part}, but its table and design storms do not need one. {cause}",
    "No action is needed unless you want that part; its own job gives the remedy.",
)
