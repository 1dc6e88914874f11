"""Annual peak flows from a long series of rain.

Losses are followed through every step. To save time, the floods are then screened: all the excess
rain is routed with a few cells, and only the floods that come near their year's peak are routed
again with more cells. The screening is this project's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.runoff.balance import RainTotals, WaterVolumes
from hyeto.hydrology.runoff.network import TYPICAL_MM_PER_HOUR, Network
from hyeto.hydrology.runoff.wave import route
from hyeto.hydrology.series import WetSteps

_Period = tuple[int, int]
"""A run of routing intervals: the first one, and the one after the last."""

_SCREENING_ROUNDS = [(3, 0.55), (12, 0.8)]
"""For each round, the cells per element and the share of its year's peak that a flood must reach.

Three cells can make the peak of a short burst a third too low, so the first share is generous.
"""
_LEAD_RESPONSES = 40
"""Routing starts dry this many response times before a flood. Older rain does not affect it."""
_TAIL_RESPONSES = 2
BATCH_YEARS = 25


@dataclass(frozen=True)
class RoutedYears:
    """The outcome of routing some years of rain."""

    peak_m3_per_s: FloatArray
    """The highest flow of each year."""
    totals: RainTotals
    """The totals cover all the rain of all the years."""
    volumes: WaterVolumes
    """The volumes cover only the periods that passed the screening."""
    peak_step: IntArray = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    """The step in which each year has its highest flow. It is not stored with a simulation."""

    @classmethod
    def join(cls, batches: Sequence[Self]) -> Self:
        """Return consecutive batches of years as one."""
        return cls(
            np.concatenate([batch.peak_m3_per_s for batch in batches]),
            RainTotals(*np.sum([batch.totals for batch in batches], axis=0)),
            WaterVolumes(*np.sum([batch.volumes for batch in batches], axis=0)),
            np.concatenate([batch.peak_step for batch in batches]),
        )


class _RoutedPeriods(NamedTuple):
    """The peak of each routing interval and its time, and the volumes of the routed periods."""

    peak_m3_per_s: FloatArray
    peak_s: FloatArray
    outflow_m3: float
    stored_m3: float


def route_in_batches(
    network: Network, rain: WetSteps, edges: IntArray, step: int, *, cells: int, screen: bool
) -> Iterator[tuple[int, RoutedYears]]:
    """Route a few years at a time, to limit memory. Yield each batch's first year, and the batch.

    `edges` are the steps that bound the years, and `step` is in minutes. Each batch is warmed up by
    the year before it, so that it does not start on a dry catchment. The first year in `edges` is
    used only for that, and the year after it is numbered 0.
    """
    for first in range(0, edges.size - 2, BATCH_YEARS):
        batch_edges = edges[first + 1 : first + BATCH_YEARS + 2]
        batch_rain = rain.between(edges[first], batch_edges[-1])
        yield first, route_years(network, batch_rain, batch_edges, step, cells=cells, screen=screen)


def route_years(
    network: Network,
    rain: WetSteps,
    year_edges: IntArray,
    step_minutes: int,
    *,
    cells: int,
    screen: bool = True,
) -> RoutedYears:
    """Return the annual peaks and the water balance of the years that these steps bound.

    Rain from before the first year wets the catchment. No element has more than `cells` cells.
    """
    step_s = 60.0 * step_minutes
    rain = rain.between(np.iinfo(np.int64).min, year_edges[-1])
    excess_mm = network.excess_mm(rain, step_minutes)
    has_excess = excess_mm.any(axis=1)

    # A routing interval is one step with excess rain, or all the steps between two such steps.
    index = rain.index[has_excess]
    edges = np.sort(np.concatenate([index, index + 1, year_edges]), kind="stable")
    edges = edges[np.append(True, np.diff(edges) > 0)]
    rates = np.zeros((edges.size - 1, excess_mm.shape[1]))
    rates[np.searchsorted(edges, index)] = excess_mm[has_excess] / 1000 / step_s
    edges_s, years = step_s * (edges - edges[0]), np.searchsorted(edges, year_edges)

    def route_periods(periods: list[_Period], max_cells: int) -> _RoutedPeriods:
        grid = network.grid(step_minutes, max_cells)
        peaks, outflow_m3, stored_m3 = np.zeros(len(rates)), 0.0, 0.0
        peaks_s = edges_s[:-1].copy()
        for first, stop in periods:
            outlet, remaining_m3 = route(grid, edges_s[first : stop + 1], rates[first:stop])
            peaks[first:stop], peaks_s[first:stop] = outlet.peak_m3_per_s, outlet.peak_s
            outflow_m3 += outlet.volume_m3.sum()
            stored_m3 += remaining_m3
        return _RoutedPeriods(peaks, peaks_s, outflow_m3, stored_m3)

    periods = [(0, len(rates))]
    for coarse_cells, share in _SCREENING_ROUNDS if screen else []:
        rough_peaks = route_periods(periods, coarse_cells).peak_m3_per_s
        periods = _candidate_periods(network, rough_peaks, edges_s, years, share)
    peaks, peaks_s, outflow_m3, stored_m3 = route_periods(periods, cells)
    highest = np.array([first + peaks[first:stop].argmax() for first, stop in pairwise(years)])
    peak_step = edges[0] + (peaks_s[highest] // step_s).astype(np.int64)

    mean_excess_mm = excess_mm @ network.loss_areas_m2 / network.area_m2
    rain_and_excess_mm = np.stack([rain.depth_mm, mean_excess_mm])

    def totals_mm(first: int, stop: int) -> FloatArray:
        low, high = np.searchsorted(rain.index, edges[[first, stop]])
        return np.asarray(rain_and_excess_mm[:, low:high].sum(axis=1))

    routed_mm = sum((totals_mm(*period) for period in periods), np.zeros(2))
    rain_m3, excess_m3 = routed_mm * network.area_m2 / 1000
    return RoutedYears(
        peaks[highest],
        RainTotals(*totals_mm(years[0], years[-1])),
        WaterVolumes(rain_m3, excess_m3, outflow_m3, stored_m3),
        np.clip(peak_step, edges[highest], edges[highest + 1] - 1),
    )


def _candidate_periods(
    network: Network, peaks_m3_per_s: FloatArray, edges_s: FloatArray, years: IntArray, share: float
) -> list[_Period]:
    """Return the periods around the floods that reach `share` of their year's peak.

    The peaks are those of the routing intervals. `years` holds the interval that begins each year.
    """
    starts_s, flows = edges_s[years[0] : -1], peaks_m3_per_s[years[0] :].copy()
    firsts = years[:-1] - years[0]
    year = np.repeat(np.arange(firsts.size), np.diff(years))
    # By Manning's equation, travel times are proportional to the flow to the power of -2/5.
    mm_per_hour = np.maximum(np.maximum.reduceat(flows, firsts) * network.mm_per_hour(1), 1e-12)
    typical_s = network.steady(TYPICAL_MM_PER_HOUR).response_s
    response_s = (typical_s * (TYPICAL_MM_PER_HOUR / mm_per_hour) ** 0.4)[year]

    # With few cells, a flood at New Year may peak in the wrong year. So it does not count as the
    # peak of either year, and it is a candidate in both.
    inside_s = np.minimum(starts_s - edges_s[years[year]], edges_s[years[year + 1]] - starts_s)
    annual_peaks = np.maximum.reduceat(np.where(inside_s > response_s, flows, 0), firsts)
    flows[firsts[1:] - 1] = flows[firsts[1:]] = np.maximum(flows[firsts[1:] - 1], flows[firsts[1:]])
    candidates = np.flatnonzero((flows > 0) & (flows >= share * annual_peaks[year]))

    begin_s = starts_s[candidates] - _LEAD_RESPONSES * response_s[candidates]
    end_s = edges_s[years[0] + candidates + 1] + _TAIL_RESPONSES * response_s[candidates]
    first = np.maximum(np.searchsorted(edges_s, begin_s, side="right") - 1, 0)
    return _merge_overlaps(first, np.minimum(np.searchsorted(edges_s, end_s), edges_s.size - 1))


def _merge_overlaps(first: IntArray, stop: IntArray) -> list[_Period]:
    size = stop.max(initial=0) + 1
    covering = np.cumsum(np.bincount(first, minlength=size) - np.bincount(stop, minlength=size))
    bounds = np.flatnonzero(np.diff(covering > 0, prepend=False)).tolist()
    return list(zip(bounds[::2], bounds[1::2], strict=True))
