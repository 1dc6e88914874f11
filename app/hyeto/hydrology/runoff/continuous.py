"""Annual peak flows from a long series of rain.

Losses are followed through every step. All the excess rain is then routed with a few cells, and
only the floods that come near their year's peak are routed again with more.
"""

from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.screening import ROUNDS, Stretch, contending_stretches
from hyeto.hydrology.runoff.wave import route
from hyeto.hydrology.series import WetSteps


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
    rain: WetSteps,
    year_edges: IntArray,
    step_minutes: int,
    *,
    cells: int,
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

    def flows(stretches: list[Stretch], most_cells: int) -> tuple[FloatArray, float, float]:
        """The highest in each interval; then the volumes that left and that stayed."""
        grid = network.grid(step_minutes, most_cells)
        highest, outflow_m3, stored_m3 = np.zeros(len(rates)), 0.0, 0.0
        for first, stop in stretches:
            outlet, left_m3 = route(grid, edges_s[first : stop + 1], rates[first:stop])
            highest[first:stop] = outlet[0]
            outflow_m3 += outlet[3].sum()
            stored_m3 += left_m3
        return highest, outflow_m3, stored_m3

    stretches = [(0, len(rates))]
    for few_cells, share in ROUNDS if screen else []:
        rough, _, _ = flows(stretches, few_cells)
        stretches = contending_stretches(network, rough, edges_s, years, share)
    highest, outflow_m3, stored_m3 = flows(stretches, cells)

    # As [rain or excess][wet step].
    fallen_mm = np.stack([rain.depth_mm, excess_mm @ network.loss_areas_m2 / network.area_m2])

    def totals_mm(first: int, stop: int) -> FloatArray:
        low, high = np.searchsorted(rain.index, edges[[first, stop]])
        return np.asarray(fallen_mm[:, low:high].sum(axis=1))

    routed_mm = sum((totals_mm(*each) for each in stretches), np.zeros(2))
    volumes_m3 = np.append(routed_mm * network.area_m2 / 1000, [outflow_m3, stored_m3])
    peaks = np.maximum.reduceat(highest, years[:-1])
    return RoutedYears(peaks, totals_mm(years[0], years[-1]), volumes_m3)
