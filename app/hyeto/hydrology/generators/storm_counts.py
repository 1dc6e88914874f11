"""How often storms come, counted around the record's gaps."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.generators.placement import season_minutes
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import COMPLETE_SHARE, Series
from hyeto.hydrology.statistics import TestResult, dispersion_test

MIN_YEARS = 3
MIN_STORMS = 30


def require_storms(series: Series, complete_storms: int) -> None:
    if series.observed_years < MIN_YEARS * COMPLETE_SHARE:
        raise Refusal(
            f"The record is too short: it has {series.observed_years:.1f} observed years, and a "
            f"fit needs {MIN_YEARS}.",
            "Import more years, or post a model's parameters.",
        )
    if complete_storms < MIN_STORMS:
        raise Refusal(
            f"The record is too dry: it has {complete_storms} complete events, and a fit needs "
            f"{MIN_STORMS}.",
            "Import more years, or lower the thresholds.",
        )


def storms_per_year(events: Events, months: list[int]) -> float:
    """The season's storms over its observed time.

    A storm that touches missing data counts here: its size is unknown, but it did occur.
    """
    periods = events.series.months()
    for month in months:
        if periods.observed_share[periods.month % 12 + 1 == month].sum() < COMPLETE_SHARE:
            raise Refusal(
                f"{season_name([month])} has not been observed even once in full.",
                "Import data for that month; it cannot be taken for dry.",
            )
    observed = periods.observed_steps[np.isin(periods.month % 12 + 1, months)].sum()
    seasons_seen = observed * events.series.step_minutes / season_minutes(months)
    return float(np.isin(events.month % 12 + 1, months).sum() / seasons_seen)


def count_dispersion(events: Events, months: list[int]) -> TestResult | None:
    """The dispersion test on the calendar years in which the season is nearly all observed."""
    periods = events.series.months()
    inside = np.isin(periods.month % 12 + 1, months)
    year = periods.year - periods.year[0]
    observed = np.bincount(year, periods.observed_steps * inside) * events.series.step_minutes
    storm_year = (events.month // 12 - periods.month[0] // 12)[
        np.isin(events.month % 12 + 1, months)
    ]
    counts = np.bincount(storm_year, minlength=observed.size)
    counts = counts[observed >= COMPLETE_SHARE * season_minutes(months)]
    return dispersion_test(counts) if counts.size > 1 and counts.any() else None


def incomplete_storms(events: Events) -> list[ResultWarning]:
    incomplete = int(events.touches_missing.sum())
    if incomplete <= 0.1 * len(events):
        return []
    message = (
        f"{incomplete} of {len(events)} storms touch missing data and were left out. Long storms "
        "are the likeliest to, so the model is probably low at long durations."
    )
    return [ResultWarning(code="many_incomplete_events", message=message)]
