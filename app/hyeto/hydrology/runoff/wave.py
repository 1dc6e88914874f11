"""The kinematic wave, dA/dt + dQ(A)/dx = q, by finite volumes. Units are metres and seconds.

A is the wetted area, Q the flow and q the inflow from the side (Lighthill and Whitham 1955). What
leaves one cell enters the next, so water is conserved to within rounding error.
"""

from typing import NamedTuple

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, compiled

SEGMENTS = 1024
"""The number of straight segments in a rating curve Q(A).

Their knots are evenly spaced in A^(1/4), so that finding a segment needs no search or power.
"""

_COURANT = 0.9
_STEADY_TOLERANCE = 1e-6
"""Storage that changes by less than this share of the inflow is at equilibrium."""


class Grid(NamedTuple):
    """The cells and rating curves of a catchment. Arrays list the elements in downstream order."""

    below: IntArray
    """The index of the element that it drains to. For the outlet, this is the count of elements."""
    from_side: BoolArray
    """Whether it spreads its outflow along that element."""
    area_m2: FloatArray
    loss: IntArray
    """Its column of the excess rain."""
    first_cell: IntArray
    """The index of its first cell. One more entry at the end holds the count of all cells."""
    cell_m: FloatArray
    max_travel_m: FloatArray
    """How far a wave may travel in a time step."""
    per_top_m2: FloatArray
    """One over the wetted area at the rating's last knot."""
    rating: FloatArray
    """As [element][segment]: the celerity c and offset b of Q = c A - b, and Q at its end."""


class OutletFlow(NamedTuple):
    """The flow at the outlet. Each array has an entry for each routing interval."""

    peak_m3_per_s: FloatArray
    peak_s: FloatArray
    """The time of the interval's peak."""
    end_m3_per_s: FloatArray
    """The flow at the interval's end."""
    volume_m3: FloatArray


@compiled
def _segment(share_of_top: float) -> int:
    """Return the rating segment for a wetted area, given as a share of that at the last knot."""
    return int(min(np.sqrt(np.sqrt(abs(share_of_top))) * SEGMENTS, SEGMENTS - 1.0))


@compiled
def _limited_slope(behind: float, ahead: float) -> float:
    """Return a cell's slope by the monotonised central limiter (van Leer 1977).

    The limiter keeps a wave front sharp and makes no new peak.
    """
    rising = max(0.0, min(2 * behind, 2 * ahead, (behind + ahead) / 2))
    falling = min(0.0, max(2 * behind, 2 * ahead, (behind + ahead) / 2))
    return rising + falling


@compiled
def _rise_in_last_cell(before: float, behind: float) -> float:
    """Return the last cell's slope: the smaller of the two differences upstream (minmod)."""
    return max(0.0, min(before, behind)) + min(0.0, max(before, behind))


@compiled
def route(grid: Grid, edges_s: FloatArray, excess_m_per_s: FloatArray) -> tuple[OutletFlow, float]:
    """Route excess rain, as [interval][loss], through a catchment that starts dry.

    Return the flow at the outlet, and the volume in m3 that is left in the catchment at the end.
    `edges_s` are the times that bound the intervals.

    An element of several cells takes a second-order upwind (MUSCL-Hancock) step. One of a single
    cell takes a backward Euler step, which is stable however short the element is. The step is one
    loop nest, as flux arrays to smaller functions would cost more than their arithmetic.
    """
    below, from_side, area_m2, loss, first_cell, cell_m, max_travel_m, per_top_m2, rating = grid
    count, cells = below.size, first_cell[-1]
    by_interval = np.zeros((4, edges_s.size - 1))
    outlet = OutletFlow(by_interval[0], by_interval[1], by_interval[2], by_interval[3])
    wetted, flow, celerity = np.zeros(cells), np.zeros(cells), np.zeros(cells)
    # For each element: the inflow at its head and along its side, and a bound on the flow upstream.
    head, side, upstream = np.zeros(count + 1), np.zeros(count + 1), np.zeros(count + 1)
    # For each element: its highest flow, and the rating segment of its fastest wave.
    highest, fastest = np.zeros(count), np.zeros(count, np.int64)
    at_outlet = 0.0

    for interval in range(edges_s.size - 1):
        remaining_s = edges_s[interval + 1] - edges_s[interval]
        excess, supply = excess_m_per_s[interval], 0.0
        for e in range(count):
            supply += area_m2[e] * excess[loss[e]]

        while remaining_s > 0:
            # The time step suits the largest flow that is in each element or on its way there.
            max_dt = remaining_s
            for e in range(count):
                bound = max(highest[e], upstream[e] + area_m2[e] * excess[loss[e]])
                upstream[e] = 0.0
                upstream[below[e]] += bound
                k = fastest[e]
                while k > 0 and rating[e, k - 1, 2] >= bound:
                    k -= 1
                while k < SEGMENTS - 1 and rating[e, k, 2] < bound:
                    k += 1
                fastest[e] = k
                max_dt = min(max_dt, _COURANT * max_travel_m[e] / rating[e, k, 0])
            dt = remaining_s / np.ceil(remaining_s / max_dt)

            change = 0.0
            for e in range(count):
                first, last = first_cell[e], first_cell[e + 1] - 1
                flux, dt_dx = head[e], dt / cell_m[e]
                lateral = side[e] + area_m2[e] * excess[loss[e]]
                lateral /= last - first + 1
                head[e] = side[e] = 0.0

                if first == last:
                    # Newton's method is exact once it stays on one segment of the rating curve.
                    old, new = wetted[first], wetted[first]
                    full, k = old + dt_dx * (flux + lateral), -1
                    for _ in range(50):
                        previous, k = k, _segment(new * per_top_m2[e])
                        if k == previous:
                            break
                        new = (full + dt_dx * rating[e, k, 1]) / (1 + dt_dx * rating[e, k, 0])
                    wetted[first] = new
                    change += abs(new - old) / dt_dx
                    flux = highest[e] = at_outlet = max(full - new, 0.0) / dt_dx
                else:
                    entering, dx_dt = flux, 1 / dt_dx
                    before = behind = 2 * (flow[first] - entering)
                    for i in range(first, last + 1):
                        if i < last:
                            ahead = flow[i + 1] - flow[i]
                            rise = _limited_slope(behind, ahead)
                            before, behind = behind, ahead
                        else:
                            rise = _rise_in_last_cell(before, behind)
                        # The flow through the cell's lower face, half a time step on.
                        leaving = flow[i] + (rise + celerity[i] * dt_dx * (lateral - rise)) / 2
                        leaving = max(0.0, min(leaving, wetted[i] * dx_dt + lateral))
                        wetted[i] += dt_dx * (flux + lateral - leaving)
                        change += abs(flux + lateral - leaving)
                        flux = leaving
                    largest = 0.0
                    for i in range(first, last + 1):
                        k = _segment(wetted[i] * per_top_m2[e])
                        celerity[i] = rating[e, k, 0]
                        flow[i] = rating[e, k, 0] * wetted[i] - rating[e, k, 1]
                        largest = max(largest, flow[i])
                    highest[e] = largest
                    before = 2 * (flow[first] - entering)
                    if last - first > 1:
                        before = flow[last - 1] - flow[last - 2]
                    rise = _rise_in_last_cell(before, flow[last] - flow[last - 1])
                    at_outlet = max(0.0, flow[last] + rise / 2)

                if from_side[e]:
                    side[below[e]] += flux
                else:
                    head[below[e]] += flux

            remaining_s -= dt
            outlet.volume_m3[interval] += head[count] * dt
            head[count] = 0.0
            if at_outlet > outlet.peak_m3_per_s[interval]:
                outlet.peak_m3_per_s[interval] = at_outlet
                outlet.peak_s[interval] = edges_s[interval + 1] - remaining_s
            if change <= _STEADY_TOLERANCE * supply:
                outlet.volume_m3[interval] += supply * remaining_s
                remaining_s = 0.0
        outlet.end_m3_per_s[interval] = at_outlet

    stored_m3 = 0.0
    for e in range(count):
        for i in range(first_cell[e], first_cell[e + 1]):
            stored_m3 += wetted[i] * cell_m[e]
    return outlet, stored_m3
