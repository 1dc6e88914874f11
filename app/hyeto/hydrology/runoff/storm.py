"""The hydrograph of one storm on a dry catchment."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.wave import Grid, route
from hyeto.hydrology.series import WetSteps

MAX_POINTS = 500

_TAIL_RESPONSES = 6
"""By then a plane holds about 1 % of what it held when the rain stopped."""
_SAME_PEAK = 1e-4


class Hydrograph(Value):
    """The flow at the outlet at these instants, one of which is the peak's."""

    times_minutes: list[float]
    """From the start of the rain."""
    flow_m3_per_s: list[float]


def significant(value: float) -> float:
    """To six digits, as flows range from a roof's to a river's."""
    return float(f"{value:.6g}")


@dataclass(frozen=True)
class RoutedStorm:
    times_s: FloatArray
    flow_m3_per_s: FloatArray
    peak_m3_per_s: float
    peak_s: float
    volumes_m3: FloatArray
    """Rain, excess rain, outflow and what is left in storage."""

    def hydrograph(self, most_points: int = MAX_POINTS) -> Hydrograph:
        every = -(-self.times_s.size // (most_points - 1))
        times_s = np.append(self.times_s[::every], self.peak_s)
        flows = np.append(self.flow_m3_per_s[::every], self.peak_m3_per_s)
        points = {significant(t / 60): significant(q) for t, q in zip(times_s, flows, strict=True)}
        times = sorted(points)
        return Hydrograph(times_minutes=times, flow_m3_per_s=[points[t] for t in times])


def _response_s(network: Network, excess_mm: float, duration_s: float) -> float:
    """A short burst drains as if it had fallen over the response time itself."""
    response_s = 0.0
    for _ in range(4):
        response_s = network.steady(3600 * excess_mm / max(duration_s, response_s)).response_s
    return response_s


def route_storm(
    network: Network, grid: Grid, depth_mm: FloatArray, step_minutes: int
) -> RoutedStorm:
    step_s, wet = 60.0 * step_minutes, np.flatnonzero(depth_mm > 0)
    excess_mm = np.zeros((depth_mm.size + 1, len(network.losses)))
    excess_mm[wet] = network.excess_mm(WetSteps(wet, depth_mm[wet]), step_minutes)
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
    highest, when_s, at_end, outflow_m3 = outlet
    rain_m3 = depth_mm.sum() * network.area_m2 / 1000
    return RoutedStorm(
        times_s=times_s,
        flow_m3_per_s=np.append(0, at_end)[np.searchsorted(edges_s, times_s)],
        peak_m3_per_s=float(highest.max()),
        # On a plateau, the peak's time is when the plateau begins.
        peak_s=float(when_s[np.argmax(highest >= (1 - _SAME_PEAK) * highest.max())]),
        volumes_m3=np.array([rain_m3, excess_m3, outflow_m3.sum(), stored_m3]),
    )
