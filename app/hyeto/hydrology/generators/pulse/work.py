"""Refusing parameters whose simulation would take absurdly long, before it starts."""

import math

from scipy.special import exprel

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.generators.pulse.storms import LONGEST_STORM_MINUTES, StormLaw
from hyeto.hydrology.series import MINUTES_PER_YEAR

MAX_CELLS_PER_YEAR = 500_000
MAX_CELL_STEPS_PER_YEAR = 10_000_000
MAX_RAIN_CUT = 0.01
"""The share of the rain that may be lost where storms are cut."""


def check_storms(law: StormLaw, season: str) -> None:
    """Refuse storms that are absurd at any step."""
    if (cells := _cells_per_year(law)) > MAX_CELLS_PER_YEAR:
        raise Refusal(
            f"The parameters for {season} imply {cells:,.0f} rain cells a year; the limit is "
            f"{MAX_CELLS_PER_YEAR:,}.",
            "Lower storms_per_hour or mean_cells_per_storm.",
        )
    # A drop's age in its storm is taken as exponential, with the right mean.
    age_minutes = law.cell_minutes + law.delay_minutes * (law.mean_cells - 1 if law.chained else 1)
    cut = math.exp(-_hazard(LONGEST_STORM_MINUTES / age_minutes, law.rate_shape))
    if cut > MAX_RAIN_CUT:
        raise Refusal(
            f"The parameters for {season} put about {cut:.0%} of the rain more than a year "
            "after its storm began.",
            "Shorten the storms and cells"
            + (", or raise cell_rate_shape." if math.isfinite(law.rate_shape) else "."),
        )


def check_step(law: StormLaw, season: str, step_minutes: int) -> None:
    """Refuse a step at which cells would be spread over absurdly many steps."""
    minutes = law.cell_minutes
    if math.isfinite(shape := law.rate_shape):
        # The mean duration of a cell that is cut with its storm.
        hazard = _hazard(LONGEST_STORM_MINUTES / minutes, shape)
        minutes *= hazard * float(exprel(hazard * (1 - shape) / shape))
    steps = _cells_per_year(law) * minutes / step_minutes
    if steps > MAX_CELL_STEPS_PER_YEAR:
        raise Refusal(
            f"At a step of {spell_duration(step_minutes)}, the cells of {season} cover "
            f"{steps:,.0f} steps a year; the limit is {MAX_CELL_STEPS_PER_YEAR:,}.",
            "Use a longer step, or fewer and shorter cells.",
            field="step_minutes",
        )


def _cells_per_year(law: StormLaw) -> float:
    return law.storms_per_hour * law.mean_cells * MINUTES_PER_YEAR / 60


def _hazard(lifetimes: float, shape: float) -> float:
    """Minus the log of the chance that an exponential time with a gamma rate lasts this long."""
    return shape * math.log1p(lifetimes / shape) if math.isfinite(shape) else lifetimes
