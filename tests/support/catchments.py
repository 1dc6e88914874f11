"""Catchments, and the closed-form hydrograph of a plane."""

import numpy as np
from scipy.optimize import brentq

from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.limits import storm_cells
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.storm import route_storm

LOSS = {"initial_mm": 15, "continuing_mm_per_hour": 2.5}
M = 5 / 3


def plane(name="plane", to=None, length=100, width=10, slope=0.01, n=0.03, **more):
    shape = {"length_m": length, "width_m": width, "slope_m_per_m": slope, "manning_n": n}
    return {"name": name, "drains_to": to} | shape | more


def channel(name="channel", to=None, length=1000, bottom=2, slope=0.01, n=0.035, side=0):
    shape = {"length_m": length, "slope_m_per_m": slope, "manning_n": n}
    section = {"bottom_width_m": bottom, "side_slope_m_per_m": side}
    return {"name": name, "drains_to": to} | shape | section


def ten_elements(scale=1, loss=LOSS):
    """1.46 km2 at scale 1: five rural hillsides, and a town by the outlet."""
    s = scale
    return {
        "planes": [
            plane("a", "north", 300 * s, 1200 * s, 0.08, 0.2),
            plane("b", "north", 250 * s, 1200 * s, 0.06, 0.15),
            plane("c", "south", 200 * s, 900 * s, 0.05, 0.2),
            plane("d", "south", 350 * s, 900 * s, 0.1, 0.3),
            plane("e", "main", 150 * s, 1500 * s, 0.03, 0.1),
            plane("town", "drain", 100 * s, 800 * s, 0.02, 0.02, loss={"initial_mm": 1}),
        ],
        "channels": [
            channel("north", "main", 1200 * s, s, 0.02, side=2),
            channel("south", "main", 900 * s, s, 0.025, side=1.5),
            channel("main", "drain", 1500 * s, 3 * s, 0.01, side=2),
            channel("drain", None, 800 * s, 5 * s, 0.006),
        ],
        "loss": loss,
    }


def network_of(planes, channels=(), **more):
    return Network(Catchment(planes=planes, channels=channels, **more))


def routed(network, depth_mm, step_minutes, cells=None):
    grid = network.grid(step_minutes, cells or storm_cells(len(network.elements)))
    return route_storm(network, grid, np.array(depth_mm, dtype=float), step_minutes)


def plane_flow(seconds, length, n, mm_per_hour, minutes, width=10, slope=0.01):
    """By characteristics: q = a h^m, where h grows with the rain and then keeps its value."""
    a, rate, dry = slope**0.5 / n, mm_per_hour / 3.6e6, seconds - 60 * minutes
    depth = min(rate * seconds, rate * 60 * minutes, (rate * length / a) ** (1 / M))

    def overshoot(h):
        return a * h**M / rate + M * a * h ** (M - 1) * dry - length

    if dry > 0 and overshoot(depth) > 0:
        depth = brentq(overshoot, 0, depth, xtol=1e-15)
    return width * a * depth**M


def largest_error(storm, *closed_form):
    """Relative to the flow at the same instant, wherever that is over 1 % of the peak."""
    exact = np.array([plane_flow(t, *closed_form) for t in storm.times_s])
    return (np.abs(storm.flow_m3_per_s - exact) / np.maximum(exact, exact.max() / 100)).max()


def plane_error(length, n, mm_per_hour, minutes):
    network = network_of([plane(length=length, n=n)])
    storm = routed(network, [mm_per_hour / 60] * minutes, 1)
    return largest_error(storm, length, n, mm_per_hour, minutes)
