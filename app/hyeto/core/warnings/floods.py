"""Warnings about runoff."""

from hyeto.core.warnings.kind import WarningKind

NO_RUNOFF = WarningKind(
    "no_runoff",
    "check",
    "The losses take all the rain, so nothing flows.",
    "Check the losses and their units.",
)
COARSE_RAIN_STEP = WarningKind(
    "coarse_rain_step",
    "check",
    "The catchment responds in {response_minutes:.1f} min, but the rain has steps of {step}. "
    "Shorter bursts are averaged away, so peaks are probably too low.",
    "Use rain with steps of {max_step_minutes:.0f} min or less.",
)
KINEMATIC_ASSUMPTION_WEAK = WarningKind(
    "kinematic_assumption_weak",
    "check",
    "The water is too deep or too fast for the slope of {elements}. A kinematic wave has no "
    "backwater and does not spread out, so peaks may be too high and too early.",
    "Check the result with a hydraulic model.",
)
CRITICAL_DURATION_AT_EDGE = WarningKind(
    "critical_duration_at_edge",
    "check",
    "The highest peak comes from storms of {durations}, the {position} duration that was tried, "
    "so another duration may give a higher peak.",
    "Add {needed} storms.",
)
MIXED_DEPTHS = WarningKind(
    "mixed_depths",
    "check",
    "Storms of one duration and return period have different depths, so the deepest storms "
    "decide the critical duration.",
    "Route each set of storms on its own.",
)
NO_ANTECEDENT_RAIN = WarningKind(
    "no_antecedent_rain",
    "check",
    "The model leaves out the lighter rain that fills the initial loss and the channels before a "
    "storm, so floods may be too low.",
    "Lower initial_mm, or use a model that simulates all rain.",
)
YEARS_WITHOUT_FLOW = WarningKind(
    "years_without_flow",
    "note",
    "{dry_years:,} of {years:,} years have no flow, which a fitted distribution cannot describe.",
    "Use the empirical distribution.",
)
