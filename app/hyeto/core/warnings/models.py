"""Warnings about stochastic models, their simulations and validations."""

from hyeto.core.warnings.kind import Affects, WarningKind

UNCHECKED = WarningKind(
    "unchecked",
    "check",
    "The model was not checked, because fewer than {years} years are at least 90 % observed.",
    "Import more complete years.",
    Affects.RAIN,
)
FAILED_CHECKS = WarningKind(
    "failed_checks",
    "check",
    "The model's simulation fails {failed} of {count} checks against the record: {details}.",
    "Try another kind of model, or take those values from the record.",
    Affects.RAIN,
)
SELDOM_OBSERVED_MONTHS = WarningKind(
    "seldom_observed_months",
    "check",
    "The gauge is closed in {months} in most or all years. The model does not take those months "
    "for dry, but their rain rests on few years or on the other months of their season.",
    "Import those months, as zeros if you know that no rain falls then.",
    Affects.RAIN,
)
STORMS_ONLY = WarningKind(
    "storms_only",
    "check",
    "This model makes only the larger storms, so totals and depths over more than three days are "
    "too low.",
    "For those, use a model that makes all the rain, such as bartlett_lewis.",
    Affects.RAIN,
)
OVERDISPERSED_COUNTS = WarningKind(
    "overdispersed_counts",
    "note",
    "Yearly storm counts ({season}) vary more than the model's Poisson distribution allows "
    "(p = {p_value:.2g}), so simulated years are too alike.",
    "Do not use the model to study wet and dry years.",
    Affects.RAIN,
)
UNREACHABLE_CORRELATIONS = WarningKind(
    "unreachable_correlations",
    "note",
    "A season's distributions ({season}) cannot have the given correlations together, so the "
    "nearest possible correlations are used.",
    "Use weaker correlations or other distributions.",
    Affects.RAIN,
)
COARSE_PATTERNS = WarningKind(
    "coarse_patterns",
    "check",
    "A pattern's ordinate spans about {minutes:.0f} minutes, so maxima of shorter durations are "
    "too low.",
    "Use the resampled_event model, which keeps the gauge's own step.",
    Affects.RAIN,
)
GENERATOR_OFF_CURVE = WarningKind(
    "generator_off_curve",
    "check",
    "Storms drawn from the generator of pattern {pattern} do not average to its mass curve.",
    "Simulations use the generator, so remove it if they should follow the curve.",
    Affects.RAIN | Affects.RANDOM_PATTERNS,
)
BORROWED_SPREAD = WarningKind(
    "borrowed_spread",
    "note",
    "Only the spread of pattern A2 was published, so the other patterns use it too. The dry "
    "season uses the wet season's pattern probabilities.",
    "Fit a model to a record to estimate them.",
    Affects.RAIN | Affects.RANDOM_PATTERNS,
)
PUBLISHED_DISTRIBUTIONS = WarningKind(
    "published_laws",
    "note",
    "The published lognormal distributions put a fifth of storms below the 30 mm that defines an "
    "event, and the model's 24 h maxima are lower than the observed ones.",
    "For design, fit a model to a record.",
    Affects.RAIN,
)
NOISY_SCORES = WarningKind(
    "noisy_scores",
    "note",
    "At most {years} years are left out, so the scores for return periods of {period:g} years or "
    "more depend on one or two storms.",
    "Do not choose a method by a small difference.",
)
METHOD_REFUSED = WarningKind(
    "method_refused",
    "note",
    "The {method} method could not be tested on the years that it was given to fit. {refusal}",
    "This method is not ranked, so compare the others. If it needs more years, raise fitted_years.",
)
