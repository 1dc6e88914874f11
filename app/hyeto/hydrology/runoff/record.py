"""Routing a gauge's record, whose gaps decide which years give an annual peak."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.runoff.continuous import BATCH_YEARS, RoutedYears, route_years
from hyeto.hydrology.runoff.flood_frequency import MIN_PEAKS
from hyeto.hydrology.runoff.limits import RoutingCost
from hyeto.hydrology.runoff.network import MAX_MM_PER_HOUR, Network
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_YEAR, Periods, Series, to_datetime

Origin = Literal["observed", "derived", "synthetic"]

_LEAD_RESPONSES = 2


class RecordPeaks(Value):
    """The years of a routed record."""

    origin: Origin
    """`derived` rain was spread from longer steps, and `synthetic` rain was never measured."""
    step_minutes: int
    """The step of the record."""
    years: list[int]
    """The years that give an annual peak. Each is named for the calendar year that it starts in."""
    peak_times: list[LocalTime | None]
    """The start of the step in which each year had its peak, or null if it had no flow."""
    years_left_out: list[int]
    """The years that give no annual peak."""
    years_beside_gap: list[int]
    """The years whose peak lies beside missing data, and may be too low."""


@dataclass(frozen=True)
class RoutedRecord:
    """The floods of a record. The arrays hold every year, whether it counts or not."""

    series: Series
    year_start_month: int
    maxima: AnnualMaxima
    """The wettest step of each year that counts."""
    years: Periods
    counts: BoolArray
    peak_m3_per_s: FloatArray
    peak_step: IntArray
    counted: RoutedYears
    """The peaks and the water balance of the years that count."""
    lead_steps: int
    """A flood is made by the rain of this many steps before its peak."""
    wetting_steps: int
    """The rain of this many further steps decides how full the initial loss was."""

    @property
    def beside_gap(self) -> BoolArray:
        """Whether rain that is missing could have raised each year's peak."""
        first = self.peak_step - self.lead_steps - self.wetting_steps
        stop = self.peak_step + 1 + max(self.lead_steps // _LEAD_RESPONSES, 1)
        return (self.series.unobserved_between(first, stop) > 0) & (self.peak_m3_per_s > 0)

    def summary(self, origin: Origin) -> RecordPeaks:
        """Return the years as a result lists them."""
        minutes, peaks = self.series.minute_of(self.peak_step), self.peak_m3_per_s
        return RecordPeaks(
            origin=origin,
            step_minutes=self.series.step_minutes,
            years=self.years.year[self.counts].tolist(),
            peak_times=[
                to_datetime(minutes[y]) if peaks[y] else None for y in np.flatnonzero(self.counts)
            ],
            years_left_out=self.years.year[~self.counts].tolist(),
            years_beside_gap=self.years.year[self.counts & self.beside_gap].tolist(),
        )


def route_record(
    network: Network,
    series: Series,
    *,
    cells: int,
    screen: bool = True,
    year_start_month: int = 1,
    min_observed_share: float = COMPLETE_SHARE,
    progress: Callable[[float], None] = lambda share: None,
) -> RoutedRecord:
    """Route a record through a catchment, or refuse one that cannot give a flood-frequency curve.

    The years that count are those that count for a DDF table. Only the rain that was recorded is
    routed, so a peak beside a gap is a lower bound. `progress` is called with the share done.
    """
    years = series.years(year_start_month)
    maxima = annual_maxima(series, [series.step_minutes], year_start_month, min_observed_share)
    counts = np.isin(years.year, maxima.years)
    _check_record(series, years, counts, min_observed_share)
    step, year_steps = series.step_minutes, round(MINUTES_PER_YEAR / series.step_minutes)
    batch_years = RoutingCost(network, step, cells).years_per_part(BATCH_YEARS, screen=screen)
    batches, counted = [], []
    for (is_counted, _), members in groupby(
        range(counts.size), lambda year: (counts[year], year // batch_years)
    ):
        batch = list(members)
        progress(batch[0] / counts.size)
        edges = years.edges[batch[0] : batch[-1] + 2]
        rain = series.wet.between(edges[0] - year_steps, edges[-1])
        batches.append(route_years(network, rain, edges, step, cells=cells, screen=screen))
        if is_counted:
            counted.append(batches[-1])
    every_year = RoutedYears.join(batches)
    peaks = every_year.peak_m3_per_s
    flowing = peaks[counts & (peaks > 0)]
    response_minutes = network.response_minutes(float(np.median(flowing))) if flowing.size else step
    recovery_hours = max(loss.recovery_hours for loss in network.losses)
    return RoutedRecord(
        series,
        year_start_month,
        maxima,
        years,
        counts,
        peaks,
        every_year.peak_step,
        RoutedYears.join(counted),
        lead_steps=int(np.ceil(_LEAD_RESPONSES * response_minutes / step)),
        wetting_steps=int(60 * recovery_hours / step) if network.needs_wetting else 0,
    )


def _check_record(series: Series, years: Periods, counts: BoolArray, min_share: float) -> None:
    if (count := np.count_nonzero(counts)) < MIN_PEAKS:
        raise Refusal(
            f"The record is too short: {count} of its years have rain and are {min_share:.0%} "
            f"complete, and a flood-frequency curve needs {MIN_PEAKS}.",
            "Import more years, lower min_observed_share, or route design storms.",
            field="gauge_id",
        )
    if np.count_nonzero(series.wet.totals_mm(years.edges)[counts]) < MIN_PEAKS:
        raise Refusal(
            f"The record is too dry: fewer than {MIN_PEAKS} of its years have any rain.",
            "Check that missing data was not written as zero, or import more years.",
            field="gauge_id",
        )
    wettest = series.wet.depth_mm.argmax()
    if (intensity := series.wet.depth_mm[wettest] * 60 / series.step_minutes) > MAX_MM_PER_HOUR:
        time = to_datetime(series.minute_of(series.wet.index)[wettest])
        raise Refusal(
            f"The record reaches {intensity:,.0f} mm/h at {time:%Y-%m-%d %H:%M}, and no more than "
            f"{MAX_MM_PER_HOUR:,} mm/h can be routed.",
            "Leave out keep_flagged, or exclude that period with a record edit.",
            field="gauge_id",
        )
