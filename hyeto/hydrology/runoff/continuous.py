"""Annual peak flows from a long series of rain.

Losses are followed through every step. A rough model then routes all the excess rain, and the
full one routes only the floods that come near the rough model's peak for their year.
"""

from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.runoff.network import TYPICAL_MM_PER_HOUR, Network
from hyeto.hydrology.runoff.wave import Grid, route
from hyeto.hydrology.series import WetSteps
from hyeto.hydrology.values import FloatArray, IntArray

CONTENDING_SHARE = 0.6
"""Of its year's rough peak, from which a flood is routed in full."""
LEAD_RESPONSES = 30
"""The routing starts dry this many response times ahead. A wave forgets older rain."""
_TAIL_RESPONSES = 2


@dataclass(frozen=True)
class RoutedYears:
    peak_m3_per_s: FloatArray
    """Of each year."""
    totals_mm: FloatArray
    """Rain and excess rain over all the years."""
    volumes_m3: FloatArray
    """Rain, excess rain, outflow and storage left, of the stretches that were routed in full."""


def route_years(
    network: Network,
    grid: Grid,
    rain: WetSteps,
    year_edges: IntArray,
    step_minutes: int,
    *,
    screen: bool = True,
) -> RoutedYears:
    """Rain from before the first year wets the catchment."""
    step_s = 60.0 * step_minutes
    rain = rain.between(np.iinfo(np.int64).min, year_edges[-1])
    excess_mm = network.excess_mm(rain, step_minutes)
    running = excess_mm.any(axis=1)

    # An interval is one step with excess rain, or all the steps between two such.
    index = rain.index[running]
    edges = np.sort(np.concatenate([index, index + 1, year_edges]), kind="stable")
    edges = edges[np.append(True, np.diff(edges) > 0)]
    rates = np.zeros((edges.size - 1, excess_mm.shape[1]))
    rates[np.searchsorted(edges, index)] = excess_mm[running] / 1000 / step_s
    edges_s, years = step_s * (edges - edges[0]), np.searchsorted(edges, year_edges)

    stretches = [(0, len(rates))]
    if screen:
        rough = route(network.rough_grid(), edges_s, rates, step_s)[0][0]
        stretches = _contending_stretches(network, rough, edges_s, years)

    # As [rain or excess][wet step].
    fallen_mm = np.stack([rain.depth_mm, excess_mm @ network.loss_areas_m2 / network.area_m2])

    def totals_mm(first: int, stop: int) -> FloatArray:
        low, high = np.searchsorted(rain.index, edges[[first, stop]])
        return np.asarray(fallen_mm[:, low:high].sum(axis=1))

    highest, volumes_m3 = np.zeros(len(rates)), np.zeros(4)
    for first, stop in stretches:
        outlet, stored_m3 = route(grid, edges_s[first : stop + 1], rates[first:stop], step_s)
        highest[first:stop] = outlet[0]
        volumes_m3 += [*totals_mm(first, stop) * network.area_m2 / 1000, outlet[3].sum(), stored_m3]
    peaks = np.maximum.reduceat(highest, years[:-1])
    return RoutedYears(peaks, totals_mm(years[0], years[-1]), volumes_m3)


def _contending_stretches(
    network: Network, rough: FloatArray, edges_s: FloatArray, years: IntArray
) -> list[tuple[int, int]]:
    """Each as its first interval and the one after its last. None overlap."""
    peaks = np.maximum.reduceat(rough, years[:-1])
    year = np.repeat(np.arange(peaks.size), np.diff(years))
    within = rough[years[0] :]
    found = np.flatnonzero((within > 0) & (within >= CONTENDING_SHARE * peaks[year]))

    # By Manning's law, travel times go as the flow to the power of -2/5.
    lighter = TYPICAL_MM_PER_HOUR / np.maximum(peaks * network.mm_per_hour(1), 1e-12)
    response_s = (network.steady(TYPICAL_MM_PER_HOUR).response_s * lighter**0.4)[year[found]]
    found += years[0]
    first = np.searchsorted(edges_s, edges_s[found] - LEAD_RESPONSES * response_s, side="right") - 1
    stop = np.searchsorted(edges_s, edges_s[found + 1] + _TAIL_RESPONSES * response_s)

    opened = np.bincount(np.maximum(first, 0), minlength=edges_s.size)
    closed = np.bincount(np.minimum(stop, rough.size), minlength=edges_s.size)
    turns = np.flatnonzero(np.diff(np.cumsum(opened - closed) > 0, prepend=False)).tolist()
    return list(zip(turns[::2], turns[1::2], strict=True))
