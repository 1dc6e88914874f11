"""The annual maxima of a record."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.series import COMPLETE_SHARE, Series, whole_steps
from hyeto.hydrology.windows import window_maxima


@dataclass(frozen=True)
class AnnualMaxima:
    """The maxima of the years that are 90 % observed. The grids are indexed [year][duration]."""

    years: IntArray
    durations_minutes: list[int]
    depth_mm: FloatArray
    start_minute: IntArray
    touches_missing: BoolArray
    """Whether a missing step lies in or next to the window, so that the depth may be too low."""
    years_left_out: IntArray
    rainless_years: IntArray
    """The years that were left out because they have no rain, although they are observed."""
    neglected_months: IntArray
    """The calendar months that are less than half observed in the years that count."""

    def require_years(self, min_years: int, method: str) -> None:
        """Refuse the record for `method` unless at least `min_years` of its years have rain."""
        if self.years.size < min_years:
            raise Refusal(
                f"The record is too short: {self.years.size} of its years are "
                f"{COMPLETE_SHARE:.0%} observed, and the {method} method needs {min_years}.",
                "Import more years, or fill the record's gaps.",
            )
        if np.count_nonzero(self.depth_mm.any(axis=1)) < min_years:
            raise Refusal(
                f"The record is too dry: fewer than {min_years} of its years have any rain.",
                "Check that missing data was not written as zero, or import more years.",
            )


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
    years, usable = series.counted_years(year_start_month, min_share)
    months = series.months()
    in_counted_year = np.isin(
        (months.month - year_start_month + 1) // 12 + 1970, years.year[usable]
    )
    observed_by_month = np.bincount(
        months.month % 12, months.observed_share * in_counted_year, minlength=12
    )
    depth_mm, first = window_maxima(
        series.wet, years.edges[:-1][usable], years.edges[1:][usable], widths
    )
    return AnnualMaxima(
        years=years.year[usable],
        durations_minutes=durations_minutes,
        depth_mm=depth_mm,
        start_minute=series.minute_of(first),
        touches_missing=(series.unobserved_between(first - 1, first + widths + 1) > 0)
        & (depth_mm > 0),
        years_left_out=years.year[~usable],
        rainless_years=years.year[~usable & (years.observed_share >= COMPLETE_SHARE)],
        neglected_months=np.flatnonzero(observed_by_month < usable.sum() / 2) + 1,
    )
