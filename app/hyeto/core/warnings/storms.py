"""Warnings about design storms."""

from hyeto.core.warnings.kind import Affects, WarningKind

WEAK_BURSTS = WarningKind(
    "weak_bursts",
    "check",
    "A storm's heaviest {duration} holds as little as {ratio:.0%} of the table's depth.",
    "If the catchment responds so fast, also run shorter storms, or use the alternating_block "
    "shape.",
    Affects.RAIN,
)
EMBEDDED_BURSTS = WarningKind(
    "embedded_bursts",
    "check",
    "A storm holds a {duration} burst of {ratio:.0%} of the table's depth, so the burst is rarer "
    "than the storm's return period.",
    "Check whether this burst sets the peak flow.",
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
FINER_THAN_RECORD = WarningKind(
    "finer_than_record",
    "check",
    "The shape comes from {step} data, so its peaks at finer steps are probably too low.",
    "Use a longer step, or a finer record.",
    Affects.RAIN,
)
