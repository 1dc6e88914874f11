"""All that is known of a record's quality."""

from collections import Counter
from datetime import timedelta

import numpy as np

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.arrays import BoolArray
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.quality.accumulations import likely_accumulations
from hyeto.hydrology.quality.extremes import extreme_values
from hyeto.hydrology.quality.findings import Finding, Kind
from hyeto.hydrology.quality.resolution import resolution_changes, yearly_resolutions
from hyeto.hydrology.quality.stuck import stuck_values
from hyeto.hydrology.quality.zeros import false_zeros
from hyeto.hydrology.series import COMPLETE_SHARE, Series, to_datetime, to_minute

MAX_OF_A_KIND = 500


class YearQuality(Value):
    year: int
    """In which it starts."""
    observed_share: float
    missing_steps: int
    """With those before the record's start or after its end."""
    complete: bool
    """It is 90 % observed, and so gives annual maxima."""
    total_mm: float
    resolution_mm: float | None


class TracedMaximum(Value):
    year: int
    duration_minutes: int
    depth_mm: float
    start: LocalTime
    end: LocalTime
    touches_missing: bool
    """A missing step lies in or beside it, so it may be too low."""
    flags: list[Kind]
    """The findings that it overlaps, and false zeros anywhere in its year."""


class Quality(Value):
    observed_share: float
    complete_years: int
    years: list[YearQuality]
    finding_counts: dict[Kind, int]
    findings: list[Finding]
    """In order of time. Of a kind with over 500, the 500 with the most rain."""
    annual_maxima: list[TracedMaximum]


def find_all(series: Series) -> list[Finding]:
    checks = extreme_values, likely_accumulations, stuck_values, false_zeros, resolution_changes
    return sorted((each for check in checks for each in check(series)), key=lambda f: f.start)


def touched_maxima(found: Finding, maxima: AnnualMaxima, year_start_month: int) -> BoolArray:
    """Which maxima rest on a finding, as [year][duration]."""
    if found.kind == "false_zeros":  # The year's true maximum may have fallen in them.
        first, last = (
            time.year - (time.month < year_start_month)
            for time in (found.start, found.end - timedelta(minutes=1))
        )
        in_years = (first <= maxima.years) & (maxima.years <= last)
        return np.broadcast_to(in_years[:, None], maxima.depth_mm.shape)
    ends = maxima.start_minute + np.array(maxima.durations_minutes)
    overlaps = (maxima.start_minute < to_minute(found.end)) & (ends > to_minute(found.start))
    return np.asarray(overlaps & (found.kind != "resolution_change"))


def assess(series: Series, durations_minutes: list[int], year_start_month: int = 1) -> Quality:
    found = find_all(series)
    years = _years(series, year_start_month)
    counts = Counter(each.kind for each in found)
    largest = sorted(found, key=lambda each: -each.depth_mm)
    shown = [f for kind in counts for f in [f for f in largest if f.kind == kind][:MAX_OF_A_KIND]]
    return Quality(
        observed_share=1 - series.missing.size / series.depth_mm.size,
        complete_years=sum(year.complete for year in years),
        years=years,
        finding_counts=counts,
        findings=sorted(shown, key=lambda each: each.start),
        annual_maxima=_traced(
            annual_maxima(series, durations_minutes, year_start_month), found, year_start_month
        ),
    )


def _years(series: Series, year_start_month: int) -> list[YearQuality]:
    years = series.years(year_start_month)
    return [
        YearQuality(
            year=years.year[n],
            observed_share=years.observed_share[n],
            missing_steps=years.edges[n + 1] - years.edges[n] - years.observed_steps[n],
            complete=bool(years.observed_share[n] >= COMPLETE_SHARE),
            total_mm=series.wet.between(*years.edges[n : n + 2]).depth_mm.sum().round(6),
            resolution_mm=resolution,
        )
        for n, resolution in enumerate(yearly_resolutions(series, year_start_month))
    ]


def _traced(
    maxima: AnnualMaxima, found: list[Finding], year_start_month: int
) -> list[TracedMaximum]:
    flagged: dict[Kind, BoolArray] = {}
    for each in found:
        flagged[each.kind] = touched_maxima(each, maxima, year_start_month) | flagged.get(
            each.kind, False
        )
    return [
        TracedMaximum(
            year=year,
            duration_minutes=duration,
            depth_mm=maxima.depth_mm[row, column],
            start=to_datetime(maxima.start_minute[row, column]),
            end=to_datetime(maxima.start_minute[row, column] + duration),
            touches_missing=bool(maxima.touches_missing[row, column]),
            flags=[kind for kind, touched in flagged.items() if touched[row, column]],
        )
        for row, year in enumerate(maxima.years)
        for column, duration in enumerate(maxima.durations_minutes)
    ]
