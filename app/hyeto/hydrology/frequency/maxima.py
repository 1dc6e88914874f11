"""The annual maxima of a record."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.frequency.years import YearSelection, select_years
from hyeto.hydrology.series import COMPLETE_SHARE, Series, whole_steps
from hyeto.hydrology.windows import window_maxima


@dataclass(frozen=True)
class AnnualMaxima:
    """The maxima of the years that count. The grids are indexed [year][duration]."""

    years: IntArray
    durations_minutes: list[int]
    depth_mm: FloatArray
    start_minute: IntArray
    touches_missing: BoolArray
    """Whether a missing step lies in or next to the window, so that the depth may be too low."""
    years_left_out: IntArray
    selection: YearSelection
    """Why each year of the record counts or does not."""

    def require_years(self, min_years: int, method: str) -> None:
        """Refuse the record for `method` unless at least `min_years` of its years have rain."""
        if self.years.size < min_years:
            raise Refusal(
                f"The record is too short: {self.years.size} of its years are "
                f"{self.selection.min_share:.0%} observed, and the {method} method needs "
                f"{min_years}.",
                _remedy_for_few_years(self.selection, min_years),
            )
        if np.count_nonzero(self.depth_mm.any(axis=1)) < min_years:
            raise Refusal(
                f"The record is too dry: fewer than {min_years} of its years have any rain.",
                "Check that missing data was not written as zero, or import more years.",
            )


def _remedy_for_few_years(selection: YearSelection, min_years: int) -> str:
    years = selection.years
    unscreened = (years.observed_steps + years.blanked_steps) / np.diff(years.edges)
    lost = (unscreened >= selection.min_share) & (years.recorded_share < selection.min_share)
    if lost.any() and (selection.counted | lost).sum() >= min_years:
        return (
            f"{lost.sum()} more were left out, as their readings seem to be daily totals or "
            "impossible; a quality report lists them. Import daily totals with step_minutes of "
            "1440, or set keep_flagged to true if the readings are right."
        )
    if share := selection.share_that_gives(min_years):
        return (
            f"Import more years, fill the record's gaps, or set min_observed_share to {share:g} "
            "to accept years with more missing data, which may give depths that are too low."
        )
    return "Import more years, or fill the record's gaps."


def annual_maxima(
    series: Series,
    durations_minutes: list[int],
    year_start_month: int = 1,
    min_share: float = COMPLETE_SHARE,
) -> AnnualMaxima:
    """Return each year's largest depth in mm in a sliding window of each duration.

    If part of a window is missing, the rain that was recorded in it still counts, as a lower bound.
    That is always nearer to the true maximum than leaving the window out.
    """
    widths = whole_steps(durations_minutes, series.step_minutes, "durations_minutes")
    selection = select_years(series, year_start_month, min_share)
    years, usable = selection.years, selection.counted
    depth_mm, first = window_maxima(
        series.wet, years.edges[:-1][usable], years.edges[1:][usable], widths
    )
    return AnnualMaxima(
        years=years.year[usable],
        durations_minutes=durations_minutes,
        depth_mm=depth_mm,
        start_minute=series.minute_of(first),
        touches_missing=(series.unrecorded_between(first - 1, first + widths + 1) > 0)
        & (depth_mm > 0),
        years_left_out=years.year[~usable],
        selection=selection,
    )
