"""Warnings about design storms."""

from hyeto.core.warnings.kind import Affects, WarningKind

WEAK_BURSTS = WarningKind(
    "weak_bursts",
    "check",
    "The heaviest {duration} of the {storm} storm holds only {ratio:.0%} of the table's depth for "
    "that duration, so the storm gives too low a flood in a catchment that responds that fast.",
    "For such a catchment, {action}.",
    Affects.RAIN,
)
EMBEDDED_BURSTS = WarningKind(
    "embedded_bursts",
    "check",
    "The heaviest {duration} of a storm of {storm} holds {ratio:.0%} of the table's depth for that "
    "duration, so this burst has a longer return period than the storm.",
    "If this burst sets the peak flow, {action}.",
    Affects.RAIN,
)
EVENT_PATTERNS_USED = WarningKind(
    "event_patterns_used",
    "note",
    "The record's bursts of {durations} {reason}, so those storms follow the patterns of whole "
    "events, stretched or squeezed to fit.",
    "Compare them with the alternating_block shape.",
    Affects.RAIN,
)
FAR_SCALING = WarningKind(
    "far_scaling",
    "check",
    "An observed storm was multiplied by {scale:.1f}, which may overstate its bursts.",
    "Ask for fewer storms, or compare with another shape.",
    Affects.RAIN,
)
UPLIFT_REVERSES_ORDER = WarningKind(
    "uplift_reverses_order",
    "serious",
    "The uplift gives a longer storm less depth than a shorter one.",
    "Check the uplift's percentages.",
    Affects.RAIN,
)
FINER_THAN_TABLE = WarningKind(
    "finer_than_table",
    "check",
    "The table begins at {duration}. Shorter bursts are extrapolated along a power law, which "
    "usually overstates them.",
    "Use a longer step, or a table with shorter durations.",
    Affects.RAIN,
)
STEADY_PEAK = WarningKind(
    "steady_peak",
    "note",
    "Nothing is known of bursts shorter than {duration}, so the storm's heaviest {duration} is "
    "steady rain.",
    "If the catchment responds faster, use a table with shorter durations, from a finer record.",
    Affects.RAIN,
)
BURSTS_FROM_RECORD = WarningKind(
    "bursts_from_record",
    "note",
    "The table begins at {duration}. Shorter bursts are in proportion to the mean annual maxima of "
    "the gauge or model.",
    "A table with shorter durations gives each of them its own estimate.",
    Affects.RAIN,
)
COARSE_TABLE = WarningKind(
    "coarse_table",
    "check",
    "The storm is made of steady blocks of {duration}, where the table begins, although the record "
    "has shorter steps. A catchment that responds faster gets too low a flood.",
    "Use a table with shorter durations, or request design storms with step_minutes set to "
    "{step_minutes}.",
    Affects.RAIN,
)
SPARSE_TABLE = WarningKind(
    "sparse_table",
    "check",
    "The table has no row between {short} and {long}. The storm's bursts between them are "
    "interpolated, which usually understates them.",
    "Use a table with more durations.",
    Affects.RAIN,
)
FINER_THAN_RECORD = WarningKind(
    "finer_than_record",
    "check",
    "The shape comes from {step} data, so its peaks at finer steps are probably too low.",
    "Use a longer step, or a finer record.",
    Affects.RAIN,
)
