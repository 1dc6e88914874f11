"""The method of fragments: each day's depth is spread as on a similar day at the donor gauge.

Hours and other steps are spread in the same way, and are called days here too.
"""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import StepMinutes, Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings import events as kinds
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.disaggregation.matching import (
    MIN_CANDIDATES,
    day_features,
    match_days,
    unit_name,
)
from hyeto.hydrology.events.days import check_day_start, steps_until
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import coarsen

_MAX_STRETCH = 2
"""A day's stretch is its depth divided by the depth of its donor day."""
_MAX_SHARE_OF_DAYS = 0.05
"""A problem gets a warning if it concerns more than this share of the days."""
_MIN_DONOR_YEARS = 10
_MAX_ANNUAL_RATIO = 1.5
_MIN_DONOR_HOUR_MM = 0.5
"""A lighter hour holds only a tip or two of the gauge, which says nothing of a shape."""
_USUAL_FINE_STEP_MINUTES = 5

HOURLY_DEFAULTS = {"season_window_days": 183, "neighbours": 10}
"""The options with which the method's error was measured for hours."""


class FragmentOptions(Value):
    """The step of a disaggregation, and how it chooses a donor day for each wet day."""

    step_minutes: StepMinutes | None = None
    """The step of the result. By default it is the shortest step of an hour or more that the
    donor can give, or of 5 minutes or more if steps are kept."""
    season_window_days: Annotated[int, Field(ge=1, le=183)] = 30
    """A donor day lies at most this many days from the day's own date, in any year. If steps are
    kept, the default is 183, which is the whole year."""
    neighbours: Annotated[int, Field(ge=1, le=100)] = 5
    """The donor day is drawn from this many of the most similar days. If steps are kept, the
    default is 10."""
    exclude_same_year: bool | None = None
    """If true, no donor day comes from the day's own calendar year. By default this is true only
    when a gauge is its own donor."""


class FragmentReport(Value):
    """How well the donor's days matched the days that were disaggregated."""

    totals_minutes: int = MINUTES_PER_DAY
    """The length of the totals that were kept. If it is under a day, the counts of days are counts
    of steps of this length."""
    wet_days: int
    """The number of wet days that were disaggregated."""
    donor_wet_days: int
    """The number of the donor's wet days that were observed in full. A step under a day counts
    only if it has 0.5 mm or more."""
    donor_days_used: int
    """The number of different donor days whose patterns were used."""
    donor_years: float
    """The years of the donor's record."""
    out_of_season_days: int
    """The number of days whose season window was widened, as it held too few donor days."""
    stretched_days: int
    """The number of days that have over twice the rain of their donor day."""
    largest_stretch: float
    """The highest ratio of a day's rain to that of its donor day."""


@dataclass(frozen=True)
class DisaggregatedSeries:
    """The series at the shorter step, with its report and the warnings about it."""

    series: Series
    report: FragmentReport
    warnings: list[ResultWarning]


def result_step(donor_step_minutes: int, wanted_minutes: int | None) -> int:
    """Return the step of the result in minutes, or refuse one that the donor cannot give.

    The step must be a multiple of the donor's step, be shorter than a day, and divide a day.
    """
    check_day_start(0, donor_step_minutes, None)
    multiples = range(donor_step_minutes, MINUTES_PER_DAY, donor_step_minutes)
    possible = [step for step in multiples if MINUTES_PER_DAY % step == 0]
    if not possible:
        raise Refusal(
            "The donor's record is daily, so it says nothing of the rain within a day.",
            "Use a recording gauge, such as an hourly one.",
            field="donor_gauge_id",
        )
    if wanted_minutes and wanted_minutes not in possible:
        raise Refusal(
            f"A donor with steps of {spell_duration(donor_step_minutes)} cannot give steps of "
            f"{spell_duration(wanted_minutes)} that divide a day.",
            f"Use one of {', '.join(map(str, possible))} minutes.",
            field="step_minutes",
        )
    return wanted_minutes or next((step for step in possible if step >= 60), possible[-1])


def step_within(totals_minutes: int, donor_step_minutes: int, wanted_minutes: int | None) -> int:
    """Return the step, in minutes, into which totals under a day are split, or refuse it."""
    check_day_start(0, donor_step_minutes, None)
    multiples = range(donor_step_minutes, totals_minutes, donor_step_minutes)
    possible = [step for step in multiples if totals_minutes % step == 0]
    cause = (
        f"A donor with steps of {spell_duration(donor_step_minutes)} cannot split steps of "
        f"{spell_duration(totals_minutes)}"
    )
    if not possible:
        raise Refusal(f"{cause}.", "Use a donor whose step divides them.", field="donor_gauge_id")
    if wanted_minutes and wanted_minutes not in possible:
        raise Refusal(
            f"{cause} into steps of {spell_duration(wanted_minutes)}.",
            f"Use one of {', '.join(map(str, possible))} minutes, or set keep_totals to days.",
            field="step_minutes",
        )
    usual = (step for step in possible if step >= _USUAL_FINE_STEP_MINUTES)
    return wanted_minutes or next(usual, possible[-1])


def disaggregate(
    days: Series, donor: Series, options: FragmentOptions, rng: np.random.Generator
) -> DisaggregatedSeries:
    """Return a series at a shorter step, with exactly the same total in each of its own steps.

    Each wet day takes the steps of a similar donor day (its fragments), scaled to its own depth.
    The donor's days begin at the same clock time as `days`, which keeps the daily cycle of rain.
    """
    if days.step_minutes == MINUTES_PER_DAY:
        step, min_mm = result_step(donor.step_minutes, options.step_minutes), 0.0
    else:
        step = step_within(days.step_minutes, donor.step_minutes, options.step_minutes)
        min_mm = _MIN_DONOR_HOUR_MM
    per_day = days.step_minutes // step
    donor = coarsen(donor, step // donor.step_minutes, steps_until(donor, days.start_minute))
    donor_days = coarsen(donor, per_day)
    usable = np.flatnonzero(donor_days.wet.depth_mm.round(8) >= min_mm)
    matched, widened = match_days(
        day_features(days),
        day_features(donor_days).only(usable),
        window_days=options.season_window_days,
        neighbours=options.neighbours,
        exclude_same_year=bool(options.exclude_same_year),
        rng=rng,
    )
    chosen = usable[matched]
    fragments = donor.depth_mm[donor_days.wet.index[chosen, None] * per_day + np.arange(per_day)]
    depth_mm = np.zeros((days.depth_mm.size, per_day))
    depth_mm[days.missing] = np.nan
    depth_mm[days.wet.index] = scale_fragments(days.wet.depth_mm, fragments)
    stretch = days.wet.depth_mm / donor_days.wet.depth_mm[chosen]
    report = FragmentReport(
        totals_minutes=days.step_minutes,
        wet_days=chosen.size,
        donor_wet_days=usable.size,
        donor_days_used=np.unique(chosen).size,
        donor_years=donor_days.observed_years,
        out_of_season_days=widened.sum(),
        stretched_days=(stretch > _MAX_STRETCH).sum(),
        largest_stretch=stretch.max(initial=0),
    )
    series = Series(days.start_minute, step, depth_mm.ravel())
    return DisaggregatedSeries(series, report, _warnings(days, donor_days, stretch, report))


def scale_fragments(totals_mm: FloatArray, fragments: FloatArray) -> FloatArray:
    """Return the rows of `fragments`, [day][step], each scaled to add up to its total in mm.

    Every part is a whole multiple of the total's last binary digit, so the parts add up to the
    total exactly, in any order. A dry step stays dry.
    """
    unit = np.spacing(totals_mm)[:, None]
    cumulative = fragments.cumsum(axis=1)
    cumulative = np.rint(cumulative / cumulative[:, -1:] * totals_mm[:, None] / unit) * unit
    return np.asarray(np.diff(cumulative, prepend=0, axis=1))


def _warnings(
    days: Series, donor_days: Series, stretch: FloatArray, report: FragmentReport
) -> list[ResultWarning]:
    if not report.wet_days:
        return []
    # The wettest days, one for each year of the record, are those that set the design depths.
    wettest = np.argsort(days.wet.depth_mm)[-max(round(days.observed_years), 1) :]
    stretched = int((stretch[wettest] > _MAX_STRETCH).sum())
    annual_mm = days.wet.depth_mm.sum() / days.observed_years
    donor_mm = donor_days.wet.depth_mm.sum() / donor_days.observed_years
    warnings, unit = [], unit_name(days.step_minutes)
    if report.donor_years < _MIN_DONOR_YEARS * COMPLETE_SHARE:
        warnings.append(
            kinds.SHORT_DONOR(years=report.donor_years, needed=_MIN_DONOR_YEARS, unit=unit)
        )
    if stretched > _MAX_SHARE_OF_DAYS * wettest.size:
        warnings.append(
            kinds.STRETCHED_DONOR_DAYS(
                stretched=stretched, count=wettest.size, ratio=_MAX_STRETCH, unit=unit
            )
        )
    if (widened := report.out_of_season_days) > _MAX_SHARE_OF_DAYS * report.wet_days:
        warnings.append(
            kinds.DONOR_OUT_OF_SEASON(
                days=widened, wet_days=report.wet_days, needed=MIN_CANDIDATES, unit=unit
            )
        )
    if not 1 / _MAX_ANNUAL_RATIO <= annual_mm / donor_mm <= _MAX_ANNUAL_RATIO:
        warnings.append(kinds.DONOR_CLIMATE_DIFFERS(donor_mm=donor_mm, annual_mm=annual_mm))
    return warnings
