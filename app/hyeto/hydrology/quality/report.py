"""Running every check on a record, and the quality report that is made from the findings."""

from collections import Counter
from datetime import timedelta

import numpy as np

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.arrays import BoolArray
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.quality import gauge_faults
from hyeto.hydrology.quality.extremes import extreme_values, likely_accumulations
from hyeto.hydrology.quality.findings import Finding, FindingKind
from hyeto.hydrology.series import COMPLETE_SHARE, Series, to_datetime, to_minute

_MAX_FINDINGS_PER_KIND = 500


class YearQuality(Value):
    """How much of one year was observed, and at what resolution."""

    year: int
    """The calendar year in which this year starts."""
    observed_share: float
    missing_steps: int
    """The count includes steps before the record's start or after its end."""
    complete: bool
    """Whether at least 90 % of the year is observed, so that it gives annual maxima."""
    total_mm: float
    resolution_mm: float | None
    """The smallest depth that the gauge measures. It is null if that cannot be told."""


class CheckedAnnualMaximum(Value):
    """An annual maximum, with the time at which it fell and any reasons to doubt it."""

    year: int
    duration_minutes: int
    depth_mm: float
    start: LocalTime
    end: LocalTime
    touches_missing: bool
    """Whether a missing step lies in or beside it, so that it may be too low."""
    flags: list[FindingKind]
    """The kinds of finding that it overlaps. False zeros count anywhere in its year."""


class Quality(Value):
    """The completeness of a record, the findings of its checks, and its annual maxima."""

    observed_share: float
    complete_years: int
    years: list[YearQuality]
    finding_counts: dict[FindingKind, int]
    findings: list[Finding]
    """They are in order of time. If a kind has over 500, the 500 with the most rain are listed."""
    annual_maxima: list[CheckedAnnualMaximum]


def check_record(series: Series) -> list[Finding]:
    """Run every quality check, and return the findings in order of time."""
    findings = [
        *extreme_values(series),
        *likely_accumulations(series),
        *gauge_faults.stuck_values(series),
        *gauge_faults.false_zeros(series),
        *gauge_faults.resolution_changes(series),
    ]
    return sorted(findings, key=lambda finding: finding.start)


def affected_maxima(finding: Finding, maxima: AnnualMaxima, year_start_month: int) -> BoolArray:
    """Return whether the finding casts doubt on each maximum, as [year][duration].

    A finding affects the maxima that it overlaps, with two exceptions. False zeros affect their
    whole year, because its true maximum may have fallen in them. A change of resolution affects
    no maximum.
    """
    if finding.kind == "false_zeros":
        first, last = (
            time.year - 1 if time.month < year_start_month else time.year
            for time in (finding.start, finding.end - timedelta(minutes=1))
        )
        in_years = (first <= maxima.years) & (maxima.years <= last)
        return np.broadcast_to(in_years[:, None], maxima.depth_mm.shape)
    ends = maxima.start_minute + np.array(maxima.durations_minutes)
    overlaps = (maxima.start_minute < to_minute(finding.end)) & (ends > to_minute(finding.start))
    return np.asarray(overlaps & (finding.kind != "resolution_change"))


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
    )


def _year_qualities(series: Series, year_start_month: int) -> list[YearQuality]:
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
