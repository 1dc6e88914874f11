"""Warnings that both event sets and several kinds of model give."""

from hyeto.core.warnings.kind import Affects, WarningKind

MANY_INCOMPLETE_EVENTS = WarningKind(
    "many_incomplete_events",
    "check",
    "{incomplete} of the {count} events of {subject} touch missing data, and are left out of fits. "
    "Long storms touch gaps most often, so a model is probably low at long durations.",
    "Fill the record's gaps, or take long durations from the observed maxima.",
    Affects.RAIN,
)
THIN_SEASON = WarningKind(
    "thin_season",
    "note",
    "{season} has too few storms for a fit of its own, so its storm sizes come from {source}.",
    "Use longer seasons or a longer record if that season matters.",
    Affects.RAIN,
)
THIN_POISSON_GAMMA_LAW = WarningKind(
    "thin_poisson_gamma_law",
    "check",
    "The Poisson-gamma distribution of event depths has too thin a tail{evidence}, so design "
    "depths from it are too low.",
    "Use the daily_cluster model with its default depth_law, generalised_gamma.",
    Affects.RAIN,
)
