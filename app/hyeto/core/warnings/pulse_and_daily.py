"""Warnings about the pulse models and the daily model."""

from hyeto.core.warnings.kind import Affects, WarningKind

SHORT_RECORD = WarningKind(
    "short_record",
    "check",
    "The record has {years:.1f} observed years. With fewer than {recommended_years}, the skewness "
    "tends to be underestimated, and so do the extremes.",
    "Use a longer record if there is one.",
    Affects.RAIN,
)
COARSE_RESOLUTION = WarningKind(
    "coarse_resolution",
    "note",
    "At {scale}, {share:.0%} of the rain is in windows that hold a single tip of the gauge, of up "
    "to {tip_mm:.3g} mm. Such rounding raises the variance and the dry probability, and lowers "
    "the autocorrelation.",
    "Fit at longer scales, or to years with a finer gauge.",
    Affects.RAIN,
)
UNDERDETERMINED = WarningKind(
    "underdetermined",
    "check",
    "{statistics} statistics cannot determine {parameters} parameters, so another seed may give "
    "another model.",
    "Fit more scales or statistics, or fix some parameters with equal bounds.",
    Affects.RAIN,
)
MONTHS_JOINED = WarningKind(
    "months_joined",
    "note",
    "Months with too little rain to be fitted alone were joined: {seasons}.",
    "Give your own seasons if other groups of months suit the climate better.",
)
POOR_FIT = WarningKind(
    "poor_fit",
    "check",
    "The model misses a fitted statistic by far more than its tolerance ({seasons}).",
    "See the diagnostics, and try another kind of model, fewer scales or wider bounds.",
    Affects.RAIN,
)
PARAMETER_AT_BOUND = WarningKind(
    "parameter_at_bound",
    "note",
    "These parameters were set by a bound and not by the record: {parameters}.",
    "Do not give them a physical meaning, or trust the model below the finest fitted scale.",
)
ENDLESS_STORMS = WarningKind(
    "endless_storms",
    "serious",
    "With a cell_rate_shape of 1 or less ({months}), a storm's mean duration is infinite. Slow "
    "storms drizzle for months, so dry spells are unrealistic and rain leaks into other seasons.",
    "Use a cell_rate_shape above 1.",
    Affects.RAIN,
)
DOMINANT_DAY = WarningKind(
    "dominant_day",
    "check",
    "The wettest day, of {depth_mm:g} mm, has over twice the rain of any other day, so it has a "
    "large effect on the model's extremes.",
    "Check that it is real, and not the total of several days. If it is false, exclude it with a "
    "record edit.",
    Affects.RAIN,
)
THIN_TAIL = WarningKind(
    "thin_tail",
    "check",
    "The record has {observed} days over {depth_mm:.1f} mm where the model expects "
    "{expected:.1f}, so the model's extremes are too low.",
    "Use the depth_law generalised_gamma, with a lower tail_power if necessary.",
    Affects.RAIN,
)
