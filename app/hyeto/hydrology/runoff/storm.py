"""The hydrograph of one storm on a dry catchment."""

from typing import NamedTuple

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, ceil_div
from hyeto.hydrology.runoff.balance import WaterVolumes
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.wave import Grid, route
from hyeto.hydrology.series import WetSteps

MAX_POINTS = 500

_TAIL_RESPONSES = 6
"""Routing goes on for this many response times after the rain, when a plane is about 99 % empty."""
_SAME_PEAK = 1e-4


class Hydrograph(Value):
    """The flow at the outlet at a series of instants, which include the time of the peak."""

    times_minutes: list[float]
    """Times are counted from the start of the rain."""
    flow_m3_per_s: list[float]
    """The flow at each of those times."""


def significant(value: float) -> float:
    """Round to six significant digits, which suits the flow from a roof as well as from a river."""
    return float(f"{value:.6g}")


class RoutedStorm(NamedTuple):
    """The flow at the outlet from one storm. Times are counted from the start of the rain."""

    times_s: FloatArray
    flow_m3_per_s: FloatArray
    peak_m3_per_s: float
    peak_s: float
    volumes: WaterVolumes

    def hydrograph(self, max_points: int = MAX_POINTS) -> Hydrograph:
        """Return the hydrograph, thinned to at most `max_points` points that include the peak."""
        every = ceil_div(self.times_s.size, max_points - 1)
        times_s = np.append(self.times_s[::every], self.peak_s)
        flows = np.append(self.flow_m3_per_s[::every], self.peak_m3_per_s)
        points = {significant(t / 60): significant(q) for t, q in zip(times_s, flows, strict=True)}
        times = sorted(points)
        return Hydrograph(times_minutes=times, flow_m3_per_s=[points[t] for t in times])


def _response_s(network: Network, excess_mm: float, duration_s: float) -> float:
    """Return the response time to a storm, in seconds, by fixed-point iteration.

    A burst that is shorter than the response time drains as if it had fallen over that time.
    """
    response_s = 0.0
    for _ in range(4):
        response_s = network.steady(3600 * excess_mm / max(duration_s, response_s)).response_s
    return response_s


def route_storm(
    network: Network, grid: Grid, depth_mm: FloatArray, step_minutes: int
) -> RoutedStorm:
    """Route a hyetograph, in mm per step, through a dry catchment and return the outlet's flow."""
    step_s, wet = 60.0 * step_minutes, np.flatnonzero(depth_mm > 0)
    excess_mm = np.zeros((depth_mm.size + 1, len(network.losses)))
    excess_mm[wet] = network.storm_excess_mm(WetSteps(wet, depth_mm[wet]), step_minutes)
    excess_m3 = float(excess_mm.sum(axis=0) @ network.loss_areas_m2) / 1000

    rain_edges_s = step_s * np.arange(depth_mm.size + 1)
    end_s = rain_edges_s[-1]
    if excess_m3:
        end_s += _TAIL_RESPONSES * _response_s(network, 1000 * excess_m3 / network.area_m2, end_s)
    # The points fall on the rain's edges, where a hydrograph has its corners, if there is room.
    steps_apart = end_s / step_s / (MAX_POINTS - 3)
    if steps_apart > 1:
        times_s = step_s * np.ceil(steps_apart) * np.arange(MAX_POINTS - 1)
    else:
        times_s = step_s * np.arange(MAX_POINTS - 1) / np.floor(1 / steps_apart)
    times_s = times_s[: np.searchsorted(times_s, end_s) + 1]

    edges_s = np.union1d(times_s, rain_edges_s).astype(np.float64)
    step = np.searchsorted(rain_edges_s, edges_s[:-1], side="right") - 1
    rates = excess_mm[step] / 1000 / step_s
    outlet, stored_m3 = route(grid, edges_s, rates)
    peak = float(outlet.peak_m3_per_s.max())
    rain_m3 = depth_mm.sum() * network.area_m2 / 1000
    return RoutedStorm(
        times_s=times_s,
        flow_m3_per_s=np.append(0, outlet.end_m3_per_s)[np.searchsorted(edges_s, times_s)],
        peak_m3_per_s=peak,
        # On a plateau, the peak's time is when the plateau begins.
        peak_s=float(outlet.peak_s[np.argmax(outlet.peak_m3_per_s >= (1 - _SAME_PEAK) * peak)]),
        volumes=WaterVolumes(rain_m3, excess_m3, outlet.volume_m3.sum(), stored_m3),
    )
