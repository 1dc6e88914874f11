"""The method of moments, season by season (Rodriguez-Iturbe, Cox and Isham 1987)."""

import numpy as np
from pydantic import ValidationError

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.interface import Fit
from hyeto.hydrology.generators.pulse.diagnostics import diagnose
from hyeto.hydrology.generators.pulse.model import PulseModel, PulseSeason
from hyeto.hydrology.generators.pulse.objective import Objective
from hyeto.hydrology.generators.pulse.observed import record_sums
from hyeto.hydrology.generators.pulse.optimisers import OPTIMISERS
from hyeto.hydrology.generators.pulse.options import PulseOptions, Range
from hyeto.hydrology.generators.pulse.targets import (
    check_record,
    choose_scales,
    choose_seasons,
    season_targets,
)
from hyeto.hydrology.generators.pulse.warnings import fit_warnings, record_warnings
from hyeto.hydrology.series import Series


def fit_seasons(
    variant: PulseModel,
    bounds: dict[str, Range],
    series: Series,
    options: PulseOptions,
    rng: np.random.Generator,
) -> Fit:
    """Fill in the seasons of `variant`, a model that has none yet, with values within `bounds`."""
    check_record(series)
    scales_minutes = choose_scales(series, options)
    seasons = choose_seasons(series, options)
    sums = record_sums(series, scales_minutes)
    targets = [season_targets(sums, months, options) for months in seasons]

    names = sorted(bounds, key=lambda name: name == variant.heaviness)
    box = np.array([[bounds[name].lower, bounds[name].upper] for name in names])
    scales_hours, with_dry = scales_minutes / 60, "dry_probability" in options.statistics

    def unit_moments(sets: FloatArray) -> FloatArray:
        columns = dict(zip(names[:-1], sets.T, strict=True))
        return variant.unit_moments(columns, scales_hours, with_dry=with_dry)

    fitted = []
    for target in targets:
        objective = Objective(unit_moments, target.observed, target.weight, box)
        values, _ = objective.minimise(OPTIMISERS[options.optimiser], rng)
        fitted.append({"months": target.months, **dict(zip(names, values.tolist(), strict=True))})
    try:
        model = variant.model_validate({**dict(variant), "seasons": fitted})
    except (Refusal, ValidationError) as error:
        cause = error.cause if isinstance(error, Refusal) else error.errors()[0]["msg"]
        raise Refusal(
            f"The best fit within the bounds cannot be simulated. {cause}",
            "Narrow the bounds.",
            field="bounds",
        ) from error

    diagnostics = diagnose(
        model,
        targets,
        scales_minutes=scales_minutes,
        bounds=bounds,
        years=options.check_years,
        rng=rng,
    )
    chosen = {"seasons": seasons, "scales_minutes": scales_minutes.tolist(), "bounds": bounds}
    warnings = record_warnings(series, int(scales_minutes[0]))
    warnings += fit_warnings(
        diagnostics,
        free_parameters=sum(bound.lower < bound.upper for bound in bounds.values()),
        seasons_chosen=options.seasons is not None,
    )
    return Fit(model, options.model_copy(update=chosen), diagnostics, warnings)


def search_bounds(
    season_type: type[PulseSeason], defaults: dict[str, tuple[float, float]], options: PulseOptions
) -> dict[str, Range]:
    """The range of each parameter that this variant fits: the one given, or its default."""
    if options.intensity == "exponential":
        defaults = {name: ends for name, ends in defaults.items() if name != "intensity_shape"}
    if unknown := sorted(options.bounds.keys() - defaults.keys()):
        raise ValueError(
            f"There are bounds on {', '.join(unknown)}, which this variant does not fit. "
            f"It fits {', '.join(defaults)}."
        )
    bounds = {name: Range(lower=lower, upper=upper) for name, (lower, upper) in defaults.items()}
    bounds |= options.bounds
    for end in ("lower", "upper"):
        corner = {name: getattr(bound, end) for name, bound in bounds.items()}
        try:
            season_type.model_validate({"months": [1], **corner})
        except ValidationError as error:
            problem = error.errors()[0]
            raise ValueError(
                f"The {end} bound on {problem['loc'][0]} is out of range. {problem['msg']}."
            ) from error
    return bounds
