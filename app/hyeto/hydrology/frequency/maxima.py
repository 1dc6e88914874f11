"""The annual maxima of a record."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.series import COMPLETE_SHARE, Series, whole_steps
from hyeto.hydrology.windows import window_maxima


@dataclass(frozen=True)
class AnnualMaxima:
    """Of the years that are 90 % observed. The arrays are [year][duration]."""

    years: IntArray
    durations_minutes: list[int]
    depth_mm: FloatArray
    start_minute: IntArray
    touches_missing: BoolArray
    """A missing step lies in or beside the window, so the depth may be too low."""
    years_left_out: IntArray
    rainless_years: IntArray
    """Those of the years left out that are observed, but implausibly dry."""
    neglected_months: IntArray
    """Calendar months that are less than half observed in the years that count."""

    def require_years(self, fewest: int, method: str) -> None:
        if self.years.size < fewest:
            raise Refusal(
                f"The record is too short: {self.years.size} of its years are "
                f"{COMPLETE_SHARE:.0%} observed, and the {method} method needs {fewest}.",
                "Import more years, or fill the record's gaps.",
            )
        if np.count_nonzero(self.depth_mm.any(axis=1)) < fewest:
            raise Refusal(
                f"The record is too dry: fewer than {fewest} of its years have any rain.",
                "Check that missing data was not written as zero, or import more years.",
            )


def annual_maxima(
    series: Series, durations_minutes: list[int], year_start_month: int = 1
) -> AnnualMaxima:
    """Sliding maxima within each year.

    A window with a gap competes with the rain that was seen in it. That is a lower bound of its
    depth, so it can only bring the maximum nearer the truth than dropping the window would.
    """
    widths = whole_steps(durations_minutes, series.step_minutes, "durations_minutes")
    years, good = series.counted_years(year_start_month)
    months = series.months()
    counted = np.isin((months.month - year_start_month + 1) // 12 + 1970, years.year[good])
    seen = np.bincount(months.month % 12, months.observed_share * counted, minlength=12)
    depth_mm, first = window_maxima(
        series.wet, years.edges[:-1][good], years.edges[1:][good], widths
    )
    return AnnualMaxima(
        years=years.year[good],
        durations_minutes=durations_minutes,
        depth_mm=depth_mm,
        start_minute=series.minute_of(first),
        touches_missing=(series.unobserved_between(first - 1, first + widths + 1) > 0)
        & (depth_mm > 0),
        years_left_out=years.year[~good],
        rainless_years=years.year[~good & (years.observed_share >= COMPLETE_SHARE)],
        neglected_months=np.flatnonzero(seen < good.sum() / 2) + 1,
    )
