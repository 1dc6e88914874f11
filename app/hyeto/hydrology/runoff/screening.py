"""Finding the floods that may be their year's highest."""

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.runoff.network import TYPICAL_MM_PER_HOUR, Network

Stretch = tuple[int, int]
"""Its first interval, and the one after its last."""

ROUNDS = [(3, 0.55), (12, 0.8)]
"""The cells of each round, and the share of its year's peak that takes a flood on to the next.

Three cells can put a short burst a third too low, so the first share is generous.
"""
_LEAD_RESPONSES = 40
"""A stretch starts dry this many response times ahead of its flood. A wave forgets older rain."""
_TAIL_RESPONSES = 2


def contending_stretches(
    network: Network, flows_m3_per_s: FloatArray, edges_s: FloatArray, years: IntArray, share: float
) -> list[Stretch]:
    """From the highest flow in each interval, and the interval that begins each year."""
    starts_s, flows = edges_s[years[0] : -1], flows_m3_per_s[years[0] :].copy()
    firsts = years[:-1] - years[0]
    year = np.repeat(np.arange(firsts.size), np.diff(years))
    # By Manning's law, travel times go as the flow to the power of -2/5.
    mm_per_hour = np.maximum(np.maximum.reduceat(flows, firsts) * network.mm_per_hour(1), 1e-12)
    typical_s = network.steady(TYPICAL_MM_PER_HOUR).response_s
    response_s = (typical_s * (TYPICAL_MM_PER_HOUR / mm_per_hour) ** 0.4)[year]

    # With few cells, a flood at New Year may fall on the wrong side. So it sets no standard for
    # either year, and contends in both.
    inside_s = np.minimum(starts_s - edges_s[years[year]], edges_s[years[year + 1]] - starts_s)
    standard = np.maximum.reduceat(np.where(inside_s > response_s, flows, 0), firsts)
    flows[firsts[1:] - 1] = flows[firsts[1:]] = np.maximum(flows[firsts[1:] - 1], flows[firsts[1:]])
    found = np.flatnonzero((flows > 0) & (flows >= share * standard[year]))

    begin_s = starts_s[found] - _LEAD_RESPONSES * response_s[found]
    end_s = edges_s[years[0] + found + 1] + _TAIL_RESPONSES * response_s[found]
    first = np.maximum(np.searchsorted(edges_s, begin_s, side="right") - 1, 0)
    return _merged(first, np.minimum(np.searchsorted(edges_s, end_s), edges_s.size - 1))


def _merged(first: IntArray, stop: IntArray) -> list[Stretch]:
    size = stop.max(initial=0) + 1
    open_now = np.cumsum(np.bincount(first, minlength=size) - np.bincount(stop, minlength=size))
    turns = np.flatnonzero(np.diff(open_now > 0, prepend=False)).tolist()
    return list(zip(turns[::2], turns[1::2], strict=True))
