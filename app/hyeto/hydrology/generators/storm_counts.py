"""Count a record's storms by season, with allowance for its missing data."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.models import SELDOM_OBSERVED_MONTHS
from hyeto.core.warnings.shared import MANY_INCOMPLETE_EVENTS
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.generators.placement import season_minutes
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import COMPLETE_SHARE, Series
from hyeto.hydrology.statistics import TestResult, dispersion_test

MIN_YEARS = 3
MIN_STORMS = 30
CLOSED_MONTHS_REMEDY = (
    "Import those months, as zeros if you know that no rain falls then. A table by the recommended "
    "method needs no model."
)

_SELDOM_SHARE = 1 / 3


def in_season(month_index: IntArray, months: list[int]) -> BoolArray:
    """Return which months, counted from any January as 0, are among `months` (1 to 12)."""
    return np.isin(month_index % 12 + 1, months)


def require_storms(series: Series, complete_storms: int) -> None:
    """Raise a `Refusal` if the record has too few years or too few storms to fit a model."""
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


def times_observed(series: Series) -> FloatArray:
    """Return how many times each calendar month was observed. A part counts as its share."""
    periods = series.months()
    return np.bincount(periods.month % 12, periods.observed_share, minlength=12).astype(float)


def seldom_observed_warnings(series: Series) -> list[ResultWarning]:
    """Warn of months that were observed under a third as often as the best observed month."""
    times = times_observed(series)
    if seldom := (np.flatnonzero(times < times.max() * _SELDOM_SHARE) + 1).tolist():
        return [SELDOM_OBSERVED_MONTHS(months=season_name(seldom))]
    return []


def storms_per_year(events: Events, months: list[int]) -> float:
    """Return the season's number of storms divided by the number of times that it was observed.

    A storm that touches missing data is counted, because it did occur, though its size is unknown.
    """
    periods = events.series.months()
    if closed := (np.flatnonzero(times_observed(events.series) < COMPLETE_SHARE) + 1).tolist():
        raise Refusal(
            f"{season_name(closed)} has not been observed even once in full, and a model cannot "
            "assume that it is dry.",
            CLOSED_MONTHS_REMEDY,
        )
    observed = periods.observed_steps[in_season(periods.month, months)].sum()
    observed_seasons = observed * events.series.step_minutes / season_minutes(months)
    return float(in_season(events.month, months).sum() / observed_seasons)


def count_dispersion(events: Events, months: list[int]) -> TestResult | None:
    """Test whether the season's yearly storm counts are Poisson (Fisher's dispersion test).

    Only calendar years in which the season is nearly all observed are used. The result is None
    if there are fewer than two such years, or no storms in them.
    """
    periods = events.series.months()
    inside = in_season(periods.month, months)
    year = periods.year - periods.year[0]
    observed = np.bincount(year, periods.observed_steps * inside) * events.series.step_minutes
    storm_year = (events.month // 12 - periods.month[0] // 12)[in_season(events.month, months)]
    counts = np.bincount(storm_year, minlength=observed.size)
    counts = counts[observed >= COMPLETE_SHARE * season_minutes(months)]
    return dispersion_test(counts) if counts.size > 1 and counts.any() else None


def incomplete_storm_warnings(events: Events) -> list[ResultWarning]:
    """Return a warning if more than a tenth of the storms touch missing data."""
    incomplete = int(events.touches_missing.sum())
    if incomplete <= 0.1 * len(events):
        return []
    return [MANY_INCOMPLETE_EVENTS(incomplete=incomplete, count=len(events), subject="the record")]
