"""Warnings about DDF tables."""

from hyeto.core.warnings.kind import Affects, WarningKind

FAR_EXTRAPOLATION = WarningKind(
    "far_extrapolation",
    "note",
    "Return periods from {period:g} years on are over {ratio} times the {years:.0f} years of "
    "record, so they depend more on the method's assumptions than on the data.",
    "Use their bounds as well as their estimates, or use more years.",
    Affects.RAIN,
)
TREND = WarningKind(
    "trend",
    "check",
    "The annual maxima at {durations} {direction} over the years (Mann-Kendall, p < {level}), but "
    "the table assumes a steady climate.",
    "Look for a change of gauge or site.",
    Affects.RAIN,
)
DOMINANT_VALUE = WarningKind(
    "dominant_value",
    "check",
    "One storm dominates the maxima at {durations}: {depth_mm:.1f} mm in {duration} from "
    "{start:%Y-%m-%d %H:%M}, against {next_mm:.1f} mm for the next largest.",
    "Check that it is real.",
    Affects.RAIN,
)
MAXIMUM_AT_GAP = WarningKind(
    "maximum_at_gap",
    "note",
    "In {count} of {total} years ({years}) a maximum touches missing data and may be too low.",
    "Fill those gaps if you can.",
    Affects.RAIN,
)
RAINLESS_YEARS = WarningKind(
    "rainless_years",
    "check",
    "These years have no rain at all, so they were treated as missing and left out: {years}.",
    "Check whether their zeros stand for missing data.",
    Affects.RAIN,
)
NEGLECTED_MONTHS = WarningKind(
    "neglected_months",
    "check",
    "{months} is missing in most years. If heavy rain falls then, the table is too low.",
    "Import the missing months if you can.",
    Affects.RAIN,
)
OPEN_UPPER_BOUND = WarningKind(
    "open_upper_bound",
    "note",
    "{years:,} years give no upper bound for the longest return period, so the largest value is "
    "shown in its place.",
    "Use more years.",
    Affects.RAIN,
)
ORDER_RESTORED = WarningKind(
    "order_restored",
    "note",
    "Depths at {rows} fell below those of a shorter duration, and were raised to them.",
    "Check the maxima at these durations.",
    Affects.RAIN,
)
STORM_CAPPED = WarningKind(
    "storm_capped",
    "serious",
    "At {durations} a storm is over {ratio:g} times the third largest, and was capped at that "
    "depth. If the storm is real, the table is too low.",
    "Check the storm in the record.",
    Affects.RAIN,
)
