"""A record as results use it: with its findings, and without its bad values."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.records import DATA_LEFT_OUT
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.quality.findings import Finding
from hyeto.hydrology.quality.report import check_record
from hyeto.hydrology.quality.warnings import record_warnings
from hyeto.hydrology.series import Series, to_minute

_LEFT_OUT_KINDS = ("impossible_value", "likely_accumulation")
_MAX_LISTED = 500


@dataclass(frozen=True)
class CheckedRecord:
    """A record, whose checks are run once and only if they are needed."""

    series: Series
    left_out: list[Finding] = field(default_factory=list)
    """The findings whose steps have been made missing in `series`."""

    @cached_property
    def findings(self) -> list[Finding]:
        """The findings of every check on `series`, in order of time."""
        return check_record(self.series)

    @cached_property
    def screened(self) -> "CheckedRecord":
        """The record with its accumulated and impossible values made missing."""
        bad = [finding for finding in self.findings if finding.kind in _LEFT_OUT_KINDS]
        if not bad:
            return self
        depth_mm, start, step = (
            self.series.depth_mm.copy(),
            self.series.start_minute,
            self.series.step_minutes,
        )
        for finding in bad:
            first, stop = (
                (to_minute(time) - start) // step for time in (finding.start, finding.end)
            )
            depth_mm[first:stop] = np.nan
        return CheckedRecord(replace(self.series, depth_mm=depth_mm), bad)

    @property
    def listed_left_out(self) -> list[Finding]:
        """The periods that were left out, in order of time; at most the 500 with the most rain."""
        wettest = sorted(self.left_out, key=lambda finding: -finding.depth_mm)[:_MAX_LISTED]
        return sorted(wettest, key=lambda finding: finding.start)

    def warnings(self, gauge: str | None = None) -> list[ResultWarning]:
        """Return the warnings of a result that uses the whole record."""
        return record_warnings(self.findings, gauge) + self.left_out_warnings(gauge)

    def left_out_warnings(
        self, gauge: str | None = None, effect_percent: FloatArray | None = None
    ) -> list[ResultWarning]:
        """Say what was left out, and how far keeping it would move a table's depths, if given."""
        if not self.left_out:
            return []
        effect = ""
        if effect_percent is not None:
            effect = (
                f"Keeping them would change a depth by up to {np.abs(effect_percent).max():.0f} %."
            )
        return [
            DATA_LEFT_OUT(
                count=f"{len(self.left_out):,} periods",
                subject=f"gauge {gauge}" if gauge else "the record",
                depth_mm=sum(finding.depth_mm for finding in self.left_out),
                verb="were",
                effect=effect,
            )
        ]
