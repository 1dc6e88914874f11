"""The kinematic wave, dA/dt + dQ(A)/dx = q, by finite volumes. Units are metres and seconds.

A is the wetted area, Q the flow and q the inflow from the side. What leaves one cell enters the
next, so water is conserved to rounding.
"""

from typing import NamedTuple

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, compiled

SEGMENTS = 1024
"""Of a rating. Its knots are evenly spaced in A^(1/4), so that no search or power is needed."""

_COURANT = 0.9
_STEADY = 1e-6
"""Storage that changes by less than this share of the inflow is at equilibrium."""


class Grid(NamedTuple):
    """One entry an element, in downstream order."""

    below: IntArray
    """The element that it drains to. The outlet's is one past the last."""
    from_side: BoolArray
    """Whether it spreads its outflow along that element."""
    area_m2: FloatArray
    loss: IntArray
    """Its column of the excess rain."""
    first_cell: IntArray
    """With one more entry, for the end."""
    cell_m: FloatArray
    stride_m: FloatArray
    """How far a wave may travel in a time step."""
    per_top_m2: FloatArray
    """One over the wetted area at the rating's last knot."""
    rating: FloatArray
    """As [element][segment]: the celerity c and offset b of Q = c A - b, and Q at its end."""


@compiled
def _segment(share_of_top: float) -> int:
    return int(min(np.sqrt(np.sqrt(abs(share_of_top))) * SEGMENTS, SEGMENTS - 1.0))


@compiled
def _limited(behind: float, ahead: float) -> float:
    """The monotonised central limiter, which keeps a front sharp and makes no new peak."""
    rising = max(0.0, min(2 * behind, 2 * ahead, (behind + ahead) / 2))
    falling = min(0.0, max(2 * behind, 2 * ahead, (behind + ahead) / 2))
    return rising + falling


@compiled
def _rise_in_last_cell(before: float, behind: float) -> float:
    """With no cell ahead, the gentler of the two differences upstream stands in."""
    return max(0.0, min(before, behind)) + min(0.0, max(before, behind))


@compiled
def route(grid: Grid, edges_s: FloatArray, excess_m_per_s: FloatArray) -> tuple[FloatArray, float]:
    """Route excess rain, as [interval][loss], through a catchment that starts dry.

    Gives the water left in it, after four rows with a column for each interval: the highest flow
    at the outlet, its time, the flow at the interval's end, and the volume that left.

    An element of several cells takes a second-order upwind (MUSCL-Hancock) step. One of a single
    cell takes a backward Euler step, which is stable however short the element is. The step is one
    loop nest, as passing arrays to smaller functions would cost more than their arithmetic.
    """
    below, from_side, area_m2, loss, first_cell, cell_m, stride_m, per_top_m2, rating = grid
    count, cells = below.size, first_cell[-1]
    outlet = np.zeros((4, edges_s.size - 1))
    wetted, flow, celerity = np.zeros(cells), np.zeros(cells), np.zeros(cells)
    head, side, coming = np.zeros(count + 1), np.zeros(count + 1), np.zeros(count + 1)
    highest, fastest = np.zeros(count), np.zeros(count, np.int64)
    at_outlet = 0.0

    for interval in range(edges_s.size - 1):
        left_s = edges_s[interval + 1] - edges_s[interval]
        supply = 0.0
        for e in range(count):
            supply += area_m2[e] * excess_m_per_s[interval, loss[e]]

        while left_s > 0:
            # The time step suits the largest flow that is in each element or on its way there.
            longest_s = left_s
            for e in range(count):
                bound = max(highest[e], coming[e] + area_m2[e] * excess_m_per_s[interval, loss[e]])
                coming[e] = 0.0
                coming[below[e]] += bound
                k = fastest[e]
                while k > 0 and rating[e, k - 1, 2] >= bound:
                    k -= 1
                while k < SEGMENTS - 1 and rating[e, k, 2] < bound:
                    k += 1
                fastest[e] = k
                longest_s = min(longest_s, _COURANT * stride_m[e] / rating[e, k, 0])
            dt = left_s / np.ceil(left_s / longest_s)

            change = 0.0
            for e in range(count):
                first, last = first_cell[e], first_cell[e + 1] - 1
                passing, pace = head[e], dt / cell_m[e]
                gain = side[e] + area_m2[e] * excess_m_per_s[interval, loss[e]]
                gain /= last - first + 1
                head[e] = side[e] = 0.0

                if first == last:
                    old, new = wetted[first], wetted[first]
                    full, k = old + pace * (passing + gain), -1
                    for _ in range(50):
                        previous, k = k, _segment(new * per_top_m2[e])
                        if k == previous:
                            break
                        new = (full + pace * rating[e, k, 1]) / (1 + pace * rating[e, k, 0])
                    wetted[first] = new
                    change += abs(new - old) / pace
                    passing = highest[e] = at_outlet = max(full - new, 0.0) / pace
                else:
                    entering, per_pace = passing, 1 / pace
                    before = behind = 2 * (flow[first] - entering)
                    for i in range(first, last + 1):
                        if i < last:
                            ahead = flow[i + 1] - flow[i]
                            rise = _limited(behind, ahead)
                            before, behind = behind, ahead
                        else:
                            rise = _rise_in_last_cell(before, behind)
                        # The flow through the cell's lower face, half a time step on.
                        leaving = flow[i] + (rise + celerity[i] * pace * (gain - rise)) / 2
                        leaving = max(0.0, min(leaving, wetted[i] * per_pace + gain))
                        wetted[i] += pace * (passing + gain - leaving)
                        change += abs(passing + gain - leaving)
                        passing = leaving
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
                    side[below[e]] += passing
                else:
                    head[below[e]] += passing

            left_s -= dt
            outlet[3, interval] += head[count] * dt
            head[count] = 0.0
            if at_outlet > outlet[0, interval]:
                outlet[0, interval] = at_outlet
                outlet[1, interval] = edges_s[interval + 1] - left_s
            if change <= _STEADY * supply:
                outlet[3, interval] += supply * left_s
                left_s = 0.0
        outlet[2, interval] = at_outlet

    stored_m3 = 0.0
    for e in range(count):
        for i in range(first_cell[e], first_cell[e + 1]):
            stored_m3 += wetted[i] * cell_m[e]
    return outlet, stored_m3
