"""The method of fragments: a day's total falls as the rain of a like day at the donor fell."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import StepMinutes, Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.disaggregation.matching import MIN_CANDIDATES, day_traits, match_days
from hyeto.hydrology.events.days import check_day_start, steps_until
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import coarsen

_STRETCH = 2
_MANY_DAYS = 0.05
_SHORT_DONOR_YEARS = 10
_OTHER_CLIMATE = 1.5


class FragmentOptions(Value):
    step_minutes: StepMinutes | None = None
    """Of the result. By default the shortest of an hour or more that the donor can give."""
    season_window_days: Annotated[int, Field(ge=1, le=183)] = 30
    """A donor's day lies at most this far from the day's own date, in any year."""
    neighbours: Annotated[int, Field(ge=1, le=100)] = 5
    """The donor's day is drawn from this many of the most alike."""
    exclude_same_year: bool | None = None
    """Take no donor's day from the day's own calendar year. By default, only when a gauge is its
    own donor."""


class FragmentReport(Value):
    wet_days: int
    donor_wet_days: int
    """Those observed in full."""
    donor_days_used: int
    donor_years: float
    out_of_season_days: int
    """For these the donor had too few wet days in the window, so it was widened."""
    stretched_days: int
    """These have over twice the rain of their donor's day."""
    largest_stretch: float
    """The highest ratio of a day's rain to that of its donor's day."""


@dataclass(frozen=True)
class Disaggregated:
    series: Series
    report: FragmentReport
    warnings: list[ResultWarning]


def result_step(donor_step_minutes: int, wanted_minutes: int | None) -> int:
    check_day_start(0, donor_step_minutes, None)
    possible = [
        step
        for step in range(donor_step_minutes, MINUTES_PER_DAY, donor_step_minutes)
        if MINUTES_PER_DAY % step == 0
    ]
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


def disaggregate(
    days: Series, donor: Series, options: FragmentOptions, rng: np.random.Generator
) -> Disaggregated:
    """The donor is cut into days at the same time on its own clock, which keeps the daily cycle."""
    step = result_step(donor.step_minutes, options.step_minutes)
    per_day = MINUTES_PER_DAY // step
    donor = coarsen(donor, step // donor.step_minutes, steps_until(donor, days.start_minute))
    donor_days = coarsen(donor, per_day)
    chosen, widened = match_days(
        day_traits(days),
        day_traits(donor_days),
        window_days=options.season_window_days,
        neighbours=options.neighbours,
        exclude_same_year=bool(options.exclude_same_year),
        rng=rng,
    )
    fragments = donor.depth_mm[donor_days.wet.index[chosen, None] * per_day + np.arange(per_day)]
    depth_mm = np.zeros((days.depth_mm.size, per_day))
    depth_mm[days.missing] = np.nan
    depth_mm[days.wet.index] = share_out(days.wet.depth_mm, fragments)
    stretch = days.wet.depth_mm / donor_days.wet.depth_mm[chosen]
    report = FragmentReport(
        wet_days=chosen.size,
        donor_wet_days=donor_days.wet.index.size,
        donor_days_used=np.unique(chosen).size,
        donor_years=donor_days.observed_years,
        out_of_season_days=widened.sum(),
        stretched_days=(stretch > _STRETCH).sum(),
        largest_stretch=stretch.max(initial=0),
    )
    series = Series(days.start_minute, step, depth_mm.ravel())
    return Disaggregated(series, report, _warnings(days, donor_days, stretch, report))


def share_out(totals_mm: FloatArray, fragments: FloatArray) -> FloatArray:
    """Scale each row to its total.

    Every part is a whole multiple of the total's last binary digit, so the parts add up to it
    exactly, in any order. A dry step stays dry.
    """
    unit = np.spacing(totals_mm)[:, None]
    fallen = fragments.cumsum(axis=1)
    fallen = np.rint(fallen / fallen[:, -1:] * totals_mm[:, None] / unit) * unit
    return np.asarray(np.diff(fallen, prepend=0, axis=1))


def _warnings(
    days: Series, donor_days: Series, stretch: FloatArray, report: FragmentReport
) -> list[ResultWarning]:
    if not report.wet_days:
        return []
    depth_mm = days.wet.depth_mm
    wettest = np.argsort(depth_mm)[-max(round(days.observed_years), 1) :]
    stretched = int((stretch[wettest] > _STRETCH).sum())
    annual_mm, donor_annual_mm = (
        each.wet.depth_mm.sum() / each.observed_years for each in (days, donor_days)
    )
    doubts = {
        "short_donor": (
            report.donor_years < _SHORT_DONOR_YEARS,
            f"The donor has {report.donor_years:.1f} observed years, so a few of its storms shape "
            "all of the largest days.",
        ),
        "stretched_donor_days": (
            stretched > _MANY_DAYS * wettest.size,
            f"{stretched} of the {wettest.size} wettest days have over {_STRETCH} times the rain "
            "of their donor's day, so their short peaks are probably too high.",
        ),
        "donor_out_of_season": (
            report.out_of_season_days > _MANY_DAYS * report.wet_days,
            f"For {report.out_of_season_days:,} of {report.wet_days:,} wet days the donor has "
            f"under {MIN_CANDIDATES} wet days in the season, so other seasons lent theirs.",
        ),
        "donor_climate_differs": (
            not 1 / _OTHER_CLIMATE <= annual_mm / donor_annual_mm <= _OTHER_CLIMATE,
            f"The donor has {donor_annual_mm:,.0f} mm a year against {annual_mm:,.0f} mm here, so "
            "its storms may be of another kind.",
        ),
    }
    return [
        ResultWarning(code=code, message=text) for code, (holds, text) in doubts.items() if holds
    ]
