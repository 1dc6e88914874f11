"""A record as results use it: with its findings, and without its bad values."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.records import DATA_LEFT_OUT
from hyeto.hydrology.arrays import FloatArray, ceil_div
from hyeto.hydrology.frequency.years import select_years
from hyeto.hydrology.quality.findings import Finding, blank
from hyeto.hydrology.quality.report import check_record
from hyeto.hydrology.quality.warnings import record_warnings
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import window_maxima

_MAX_LISTED = 500
_MAX_SLIGHT_PERCENT = 3
"""An effect under this is well within the sampling error of any result."""


@dataclass(frozen=True)
class CheckedRecord:
    """A record, whose checks are run once and only if they are needed."""

    series: Series
    left_out: list[Finding] = field(default_factory=list)
    """The findings whose steps have been made missing in `series`."""
    unscreened: "CheckedRecord | None" = None
    """The record as it is stored, if anything was left out."""

    @cached_property
    def findings(self) -> list[Finding]:
        """The findings that remain in `series`, in order of time."""
        if self.unscreened:
            return [finding for finding in self.unscreened.findings if not finding.left_out]
        return check_record(self.series)

    @cached_property
    def screened(self) -> "CheckedRecord":
        """The record with its accumulated and impossible values made missing."""
        bad = [finding for finding in self.findings if finding.left_out]
        return CheckedRecord(blank(self.series, bad), bad, self) if bad else self

    @property
    def listed_left_out(self) -> list[Finding]:
        """The periods that were left out, in order of time; at most the 500 with the most rain."""
        wettest = sorted(self.left_out, key=lambda finding: -finding.depth_mm)[:_MAX_LISTED]
        return sorted(wettest, key=lambda finding: finding.start)

    def warnings(self, gauge: str | None = None) -> list[ResultWarning]:
        """Return the warnings of a result that uses the whole record."""
        return record_warnings(self.findings, gauge, self.series) + self.left_out_warnings(gauge)

    def left_out_warnings(
        self, gauge: str | None = None, effect_percent: FloatArray | None = None
    ) -> list[ResultWarning]:
        """Say what was left out, and how far keeping it would move the result.

        A table gives the change of each of its depths in `effect_percent`. Other results are told
        the change of the record's annual maxima and total.
        """
        if not self.unscreened:
            return []
        if effect_percent is None:
            percent, effect = _effect_on_record(self.unscreened.series, self.series)
        else:
            percent = float(effect_percent.flat[np.abs(effect_percent).argmax()])
            effect = f"{'raise' if percent > 0 else 'lower'} a depth by up to {abs(percent):.1f} %"
            effect = effect if round(percent, 1) else "change no depth"
        return [
            DATA_LEFT_OUT(
                severity="note" if abs(percent) < _MAX_SLIGHT_PERCENT else "check",
                what=_describe(self.left_out, f"gauge {gauge}" if gauge else "the record"),
                effect=f"Keeping {'it' if len(self.left_out) == 1 else 'them'} would {effect}.",
            )
        ]


def _describe(left_out: list[Finding], subject: str) -> str:
    largest = max(left_out, key=lambda finding: finding.depth_mm)
    kinds = {finding.kind for finding in left_out}
    reasons = {"likely_accumulation": "accumulated", "impossible_value": "impossible"}
    reason = " or ".join(word for kind, word in reasons.items() if kind in kinds)
    if len(left_out) == 1:
        return f"One period of {subject} was left out as {reason}. {largest.message}"
    total_mm = sum(finding.depth_mm for finding in left_out)
    return (
        f"{len(left_out):,} periods of {subject}, with {total_mm:,.1f} mm in all, were left out as "
        f"{reason}. The largest: {largest.message}"
    )


def _effect_on_record(stored: Series, screened: Series) -> tuple[float, str]:
    """Return the largest rise, in percent, that keeping the values would bring, and its words.

    The rises are those of the total, and of the mean annual maximum of one step and of one day.
    """
    selection = select_years(screened)
    edges = selection.years.edges
    rows = selection.counted if selection.counted.any() else selection.share > 0
    widths = np.unique([1, ceil_div(MINUTES_PER_DAY, stored.step_minutes)])
    kept, left = (
        np.append(
            window_maxima(series.wet, edges[:-1][rows], edges[1:][rows], widths)[0].sum(axis=0),
            series.wet.depth_mm.sum(),
        )
        for series in (stored, screened)
    )
    if not left.all():
        return 100.0, "give rain to years that now have none"
    percents = 100 * (kept / left - 1)
    rises = " and ".join(
        f"{percent:.1f} % at {spell_duration(int(width) * stored.step_minutes)}"
        for percent, width in zip(percents[:-1], widths, strict=True)
    )
    words = f"raise the mean annual maximum by {rises}, and the total rain by {percents[-1]:.1f} %"
    return float(percents.max()), words
