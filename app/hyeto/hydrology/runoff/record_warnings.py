"""The warnings of a routed record: its missing rain, and the doubtful rain in its floods."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hyeto.core.warnings import ResultWarning, floods
from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.frequency.years import MIN_ACCEPTED_SHARE
from hyeto.hydrology.quality.findings import Finding
from hyeto.hydrology.quality.screening import CheckedRecord
from hyeto.hydrology.quality.warnings import maxima_warnings
from hyeto.hydrology.runoff.record import RoutedRecord
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import COMPLETE_SHARE, to_datetime

_MAX_NAMED_YEARS = 8
_SERIOUS_FLOOD_RATIO = 1.1
_SERIOUS_MISSING_RAIN_SHARE = 0.25
_MANY_AT_GAP_SHARE = 0.25
_SLIGHT_EFFECT_PERCENT = 5


def finding_warnings(routed: RoutedRecord, findings: Sequence[Finding]) -> list[ResultWarning]:
    """Return the warnings of the quality findings that touch the rain of an annual peak.

    That rain takes the place of the annual maxima of a DDF table, whose rules then apply.
    """
    series, minutes = routed.series, (routed.lead_steps + 1) * routed.series.step_minutes
    starts = series.minute_of(routed.peak_step - routed.lead_steps)[routed.counts]
    flood_rain = replace(routed.maxima, durations_minutes=[minutes], start_minute=starts[:, None])
    warnings = maxima_warnings(findings, flood_rain, routed.year_start_month)
    return [warning.replace(durations_minutes=()) for warning in warnings]


def left_out_warnings(
    record: CheckedRecord, effect_percent: Sequence[float | None] | None
) -> Iterator[ResultWarning]:
    """Say what was left out of the record, and how far keeping it would move the curve."""
    changes = [abs(percent) for percent in effect_percent or [] if percent is not None]
    for warning in record.left_out_warnings():
        if not changes:
            yield warning
            continue
        finding = warning.message.removesuffix(warning.remedy).strip()
        effect = (
            f"Keeping that rain would change a peak of the curve by up to {max(changes):.1f} %."
        )
        yield warning.replace(
            severity="note" if max(changes) < _SLIGHT_EFFECT_PERCENT else "check",
            message=f"{finding} {effect} {warning.remedy}",
        )


def gap_warnings(routed: RoutedRecord) -> Iterator[ResultWarning]:
    """Yield the warnings about the years that are left out, and the gaps in those that count."""
    years, counts = routed.years, routed.counts
    rainless = ~counts & (years.observed_share >= COMPLETE_SHARE)
    rainless &= routed.series.wet.totals_mm(years.edges) == 0
    if rainless.any():
        reason = "they have no rain at all, so their zeros probably stand for missing data"
        yield floods.YEARS_WITHOUT_PEAK(reason=reason, years=_named(years.year[rainless]))
    if (incomplete := ~counts & ~rainless).any():
        reason = "too much of their data is missing"
        yield floods.YEARS_WITHOUT_PEAK(reason=reason, years=_named(years.year[incomplete]))
    if (at_gap := years.year[counts & routed.beside_gap]).size:
        many = at_gap.size > _MANY_AT_GAP_SHARE * counts.sum()
        yield floods.PEAK_AT_GAP(
            severity="check" if many else "note",
            count=at_gap.size,
            total=counts.sum(),
            years=_named(at_gap),
        )
    yield from _flood_left_out(routed)
    yield from _partial_years(routed)


def _flood_left_out(routed: RoutedRecord) -> Iterator[ResultWarning]:
    year, counted = routed.peak_m3_per_s.argmax(), routed.counted.peak_m3_per_s.max()
    if (peak := routed.peak_m3_per_s[year]) <= counted:
        return
    share = np.floor(100 * routed.years.observed_share[year]) / 100
    yield floods.FLOOD_IN_YEAR_LEFT_OUT(
        severity="serious" if peak > _SERIOUS_FLOOD_RATIO * counted else "check",
        peak_m3_per_s=peak,
        time=to_datetime(routed.series.minute_of(routed.peak_step)[year]),
        share=share,
        counted_m3_per_s=counted,
        action=f"set min_observed_share to {share:g}"
        if share >= MIN_ACCEPTED_SHARE
        else "import the rest of that year, or make sure that the design withstands this flood",
    )


def _partial_years(routed: RoutedRecord) -> Iterator[ResultWarning]:
    """Warn of years that count although they are incomplete, and of months that are often missing.

    That is serious if a quarter of the rain is missing, judged by each month's usual rain, or if
    the gauge closes for a season that may be wet.
    """
    years, months = routed.years, routed.series.months()
    counted = routed.counts[(months.month - years.month[0]) // 12]
    calendar_month = months.month[counted] % 12
    observed = np.bincount(calendar_month, months.observed_share[counted], 12) / routed.counts.sum()
    rain_mm = np.bincount(calendar_month, routed.series.wet.totals_mm(months.edges)[counted], 12)
    # A year that counts only because it holds the largest storm is unlikely to hide a larger one.
    selection, findings = routed.maxima.selection, []
    is_partial = (selection.share < COMPLETE_SHARE) & ~selection.holds_largest
    if (partial := years.year[routed.counts & is_partial]).size:
        findings.append(f"Some years are under {COMPLETE_SHARE:.0%} complete: {_named(partial)}.")
    if (neglected := np.flatnonzero(observed < 0.5) + 1).size:
        findings.append(f"{season_name(neglected.tolist())} is missing in most years.")
    if findings:
        seen = observed > 0
        missing_share = 1 - rain_mm.sum() / (rain_mm[seen] / observed[seen]).sum()
        closure = selection.closure
        closes_when_wet = closure and closure.may_be_wet and len(closure.months) > 1
        is_serious = closes_when_wet or missing_share > _SERIOUS_MISSING_RAIN_SHARE
        yield floods.PEAKS_FROM_PARTIAL_YEARS(
            severity="serious" if is_serious else "check",
            finding=" ".join(findings),
        )


def _named(years: IntArray) -> str:
    more = ", ..." if years.size > _MAX_NAMED_YEARS else ""
    return ", ".join(map(str, years[:_MAX_NAMED_YEARS])) + more
