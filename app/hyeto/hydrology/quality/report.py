"""Running every check on a record, and the quality report that is made from the findings."""

from collections import Counter
from datetime import timedelta

import numpy as np

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.arrays import BoolArray
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.frequency.years import select_years
from hyeto.hydrology.quality import gauge_faults
from hyeto.hydrology.quality.accumulations import likely_accumulations
from hyeto.hydrology.quality.extremes import impossible_values, suspect_values
from hyeto.hydrology.quality.findings import Finding, FindingKind, blank
from hyeto.hydrology.quality.overflow import overflows
from hyeto.hydrology.quality.shared_totals import shared_totals
from hyeto.hydrology.series import Series, to_datetime, to_minute

_MAX_FINDINGS_PER_KIND = 500
_MIN_SHARED_SPAN = timedelta(days=90)
"""Totals that were shared for this long may hide a year's maximum, wherever it seems to lie."""


class YearQuality(Value):
    """How much of one year was observed, and at what resolution."""

    year: int
    """The calendar year in which this year starts."""
    observed_share: float
    """The share of the year's steps that were observed."""
    missing_steps: int
    """The count includes steps before the record's start or after its end."""
    complete: bool
    """Whether the year gives annual maxima by default: 90 % of it is observed, or 90 % of the
    months in which the gauge is open, or it holds the largest storm on record."""
    total_mm: float
    """The sum of the year's observed depths."""
    resolution_mm: float | None
    """The smallest depth that the gauge measures. It is null if that cannot be told."""


class CheckedAnnualMaximum(Value):
    """An annual maximum, with the time at which it fell and any reasons to doubt it."""

    year: int
    """The calendar year in which its year starts."""
    duration_minutes: int
    """The length of the window."""
    depth_mm: float
    """The greatest depth in such a window in that year."""
    start: LocalTime
    """The start of the window."""
    end: LocalTime
    """The end of the window."""
    touches_missing: bool
    """Whether a missing step lies in or beside it, so that it may be too low."""
    flags: list[FindingKind]
    """The kinds of finding that it overlaps. False zeros count anywhere in its year."""


class Quality(Value):
    """The completeness of a record, the findings of its checks, and its annual maxima."""

    observed_share: float
    """The share of the record's steps that were observed."""
    complete_years: int
    """The number of years that are complete."""
    years: list[YearQuality]
    """The completeness of each year."""
    finding_counts: dict[FindingKind, int]
    """The number of findings of each kind."""
    findings: list[Finding]
    """They are in order of time. If a kind has over 500, the 500 with the most rain are listed."""
    annual_maxima: list[CheckedAnnualMaximum]
    """They are those of the record as it is stored, with nothing left out."""
    left_out_count: int = 0
    """The number of findings that results leave out by default. Each has `left_out` set."""
    left_out_mm: float = 0
    """The rain of those findings."""


def check_record(series: Series) -> list[Finding]:
    """Run every quality check, and return the findings in order of time.

    What results leave out is found first, so that it neither hides nor causes other findings.
    """
    bad = impossible_values(series)
    findings = likely_accumulations(blank(series, bad) if bad else series) + bad
    bad = [finding for finding in findings if finding.left_out]
    rest = blank(series, bad) if bad else series
    findings += [
        *suspect_values(rest),
        *overflows(rest),
        *(shared := shared_totals(rest)),
        *(
            stuck
            for stuck in gauge_faults.stuck_values(rest)
            if not any(stuck.start < other.end and other.start < stuck.end for other in shared)
        ),
        *gauge_faults.false_zeros(series),
        *gauge_faults.resolution_changes(series),
    ]
    return sorted(findings, key=lambda finding: finding.start)


def affected_maxima(finding: Finding, maxima: AnnualMaxima, year_start_month: int) -> BoolArray:
    """Return whether the finding casts doubt on each maximum, as [year][duration].

    A finding affects the maxima that it overlaps, with these exceptions. False zeros affect their
    whole year, because its true maximum may have fallen in them, and so do totals that were shared
    for months. Totals over a longer time do not affect durations of twice that time or more. A
    change of resolution affects no maximum.
    """
    durations = np.array(maxima.durations_minutes)
    starts, ends = maxima.start_minute, maxima.start_minute + durations
    affected = (starts < to_minute(finding.end)) & (ends > to_minute(finding.start))
    is_long = finding.end - finding.start >= _MIN_SHARED_SPAN
    if finding.kind == "false_zeros" or (finding.kind == "shared_totals" and is_long):
        first, last = (
            time.year - 1 if time.month < year_start_month else time.year
            for time in (finding.start, finding.end - timedelta(minutes=1))
        )
        affected |= ((first <= maxima.years) & (maxima.years <= last))[:, None]
    if finding.total_minutes:
        affected &= durations < 2 * finding.total_minutes
    return np.asarray(affected & (finding.kind != "resolution_change"))


def quality_report(
    series: Series, durations_minutes: list[int], year_start_month: int = 1
) -> Quality:
    """Check a record, and return its findings, years and annual maxima at these durations."""
    findings, years = check_record(series), _year_qualities(series, year_start_month)
    counts = Counter(finding.kind for finding in findings)
    wettest_first, listed = sorted(findings, key=lambda finding: -finding.depth_mm), []
    for kind in counts:
        listed += [f for f in wettest_first if f.kind == kind][:_MAX_FINDINGS_PER_KIND]
    maxima = annual_maxima(series, durations_minutes, year_start_month)
    return Quality(
        observed_share=1 - series.missing.size / series.depth_mm.size,
        complete_years=sum(year.complete for year in years),
        years=years,
        finding_counts=counts,
        findings=sorted(listed, key=lambda finding: finding.start),
        annual_maxima=_checked_maxima(maxima, findings, year_start_month),
        left_out_count=sum(finding.left_out for finding in findings),
        left_out_mm=round(sum(finding.depth_mm for finding in findings if finding.left_out), 6),
    )


def _year_qualities(series: Series, year_start_month: int) -> list[YearQuality]:
    selection = select_years(series, year_start_month)
    years = selection.years
    return [
        YearQuality(
            year=years.year[n],
            observed_share=years.observed_share[n],
            missing_steps=years.edges[n + 1] - years.edges[n] - years.observed_steps[n],
            complete=bool(selection.counted[n]),
            total_mm=series.wet.between(*years.edges[n : n + 2]).depth_mm.sum().round(6),
            resolution_mm=resolution,
        )
        for n, resolution in enumerate(gauge_faults.yearly_resolutions(series, year_start_month))
    ]


def _checked_maxima(
    maxima: AnnualMaxima, findings: list[Finding], year_start_month: int
) -> list[CheckedAnnualMaximum]:
    flagged = {finding.kind: np.zeros(maxima.depth_mm.shape, dtype=bool) for finding in findings}
    for finding in findings:
        flagged[finding.kind] |= affected_maxima(finding, maxima, year_start_month)
    return [
        CheckedAnnualMaximum(
            year=year,
            duration_minutes=duration,
            depth_mm=maxima.depth_mm[row, column],
            start=to_datetime(maxima.start_minute[row, column]),
            end=to_datetime(maxima.start_minute[row, column] + duration),
            touches_missing=bool(maxima.touches_missing[row, column]),
            flags=[kind for kind, is_flagged in flagged.items() if is_flagged[row, column]],
        )
        for row, year in enumerate(maxima.years)
        for column, duration in enumerate(maxima.durations_minutes)
    ]
