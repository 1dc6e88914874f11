"""A catchment as arrays: its ratings, its travel times, and the cells that it is cut into."""

from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.elements import Channel, Element, Plane
from hyeto.hydrology.runoff.wave import SEGMENTS, Grid
from hyeto.hydrology.series import WetSteps

MM_PER_HOUR = 1e-3 / 3600
"""In metres a second."""
HEAVIEST_MM_PER_HOUR = 3000
"""The ratings reach the equilibrium flow of this rain, and go on straight above it."""
TYPICAL_MM_PER_HOUR = 20
"""The excess rain for which the cells are laid out."""

_LIGHTEST_MM_PER_HOUR = 0.001
_MINOR_SHARE = 0.02
"""A plane with less of the area does not decide how fine the cells are."""


@dataclass(frozen=True)
class SteadyFlow:
    """At the foot of each element, under endless rain."""

    flow_m3_per_s: FloatArray
    wetted_m2: FloatArray
    travel_s: FloatArray
    """Of a wave, from the element's head."""
    response_s: float
    """Of a wave along the slowest path to the outlet: the time to equilibrium."""


def _knots_m2(element: Element, top_m3_per_s: float) -> FloatArray:
    tried_m2 = 2.0 ** np.arange(-40, 60, 0.25)
    top_m2 = tried_m2[np.searchsorted(element.flow_m3_per_s(tried_m2), top_m3_per_s)]
    return np.asarray(top_m2 * np.linspace(0, 1, SEGMENTS + 1) ** 4)


class Network:
    """Every array has an entry for each element, in downstream order."""

    def __init__(self, catchment: Catchment) -> None:
        self.elements = elements = catchment.downstream_order()
        self.area_m2 = catchment.area_m2
        self.length_m = np.array([each.length_m for each in elements], dtype=float)
        place = {each.name: number for number, each in enumerate(elements)}
        self._below = np.array([place.get(each.drains_to or "", len(place)) for each in elements])
        self.losses = list(dict.fromkeys(p.loss or catchment.loss for p in catchment.planes))

        self._from_side = np.zeros(len(elements), dtype=bool)
        self._own_m2, self._loss = np.zeros(len(elements)), np.zeros_like(self._below)
        self._head_m2, self._drained_m2 = np.zeros((2, len(elements)))
        for e, (element, below) in enumerate(zip(elements, self._below, strict=True)):
            if isinstance(element, Plane):
                self._own_m2[e] = element.area_m2
                self._loss[e] = self.losses.index(element.loss or catchment.loss)
                to_channel = bool(element.drains_to) and isinstance(elements[below], Channel)
                self._from_side[e] = to_channel and element.joins == "side"
            self._drained_m2[e] += self._own_m2[e]
            if element.drains_to:
                self._drained_m2[below] += self._drained_m2[e]
                self._head_m2[below] += 0 if self._from_side[e] else self._drained_m2[e]
        self.loss_areas_m2 = np.bincount(self._loss, self._own_m2)

        tops = self._drained_m2 * HEAVIEST_MM_PER_HOUR * MM_PER_HOUR
        self._knots_m2 = np.array(list(map(_knots_m2, elements, tops)))
        self._flows = np.array(
            [each.flow_m3_per_s(k) for each, k in zip(elements, self._knots_m2, strict=True)]
        )

    def excess_mm(self, rain: WetSteps, step_minutes: int) -> FloatArray:
        """As [wet step][loss]."""
        return np.column_stack([loss.excess_mm(rain, step_minutes) for loss in self.losses])

    def mm_per_hour(self, flow_m3_per_s: float) -> float:
        """The excess rain that would keep up this flow at the outlet."""
        return flow_m3_per_s / self.area_m2 / MM_PER_HOUR

    def response_minutes(self, flow_m3_per_s: float) -> float:
        """The time to reach equilibrium at this flow."""
        return self.steady(self.mm_per_hour(flow_m3_per_s)).response_s / 60

    def steady(self, mm_per_hour: float) -> SteadyFlow:
        """Along a wave dQ/dx = q and dA/dt = q, so its travel time is L (A2 - A1) / (Q2 - Q1)."""
        rate = np.clip(mm_per_hour, _LIGHTEST_MM_PER_HOUR, HEAVIEST_MM_PER_HOUR) * MM_PER_HOUR
        foot = self._drained_m2 * rate
        head = np.minimum(self._head_m2 * rate, 0.99 * foot)
        head_m2, foot_m2 = np.transpose(
            list(map(np.interp, np.column_stack([head, foot]), self._flows, self._knots_m2))
        )
        travel_s = self.length_m * (foot_m2 - head_m2) / (foot - head)
        arrival_s = np.zeros(foot.size + 1)
        for e, below in enumerate(self._below):
            arrival_s[below] = max(arrival_s[below], arrival_s[e] + travel_s[e])
        return SteadyFlow(foot, foot_m2, travel_s, float(arrival_s[-1]))

    def crossing_s(self, step_minutes: int, most_cells: int) -> float:
        """How long a wave should take over one cell, in typical rain.

        The cells must follow the quickest plane, unless the rain's step hides its response anyway.
        """
        steady = self.steady(TYPICAL_MM_PER_HOUR)
        major = self._own_m2 >= min(_MINOR_SHARE * self.area_m2, self._own_m2.max())
        detail_s = max(steady.travel_s[major].min(), 60 * step_minutes, steady.response_s / 5)
        return float(min(detail_s, steady.response_s, 4 * steady.travel_s.max()) / most_cells)

    def grid(self, step_minutes: int, most_cells: int) -> Grid:
        """A quick element has few cells, so that it does not hold back the time step."""
        travel_s = self.steady(TYPICAL_MM_PER_HOUR).travel_s
        wanted = travel_s / self.crossing_s(step_minutes, most_cells)
        cells = np.clip(np.rint(wanted), 1, most_cells)
        stride_m = self.length_m / np.where(cells > 1, cells, wanted)
        celerity = np.diff(self._flows) / np.diff(self._knots_m2)
        offset = celerity * self._knots_m2[:, :-1] - self._flows[:, :-1]
        # A single cell stands for the foot, and a steady wedge of water is 5/8 as deep on average.
        fullness = np.where(cells > 1, 1, (5 + 3 * self._head_m2 / self._drained_m2) / 8)
        return Grid(
            below=self._below,
            from_side=self._from_side,
            area_m2=self._own_m2,
            loss=self._loss,
            first_cell=np.append(0, np.cumsum(cells)).astype(np.int64),
            cell_m=fullness * self.length_m / cells,
            stride_m=stride_m,
            per_top_m2=1 / self._knots_m2[:, -1],
            rating=np.stack([celerity, offset, self._flows[:, 1:]], axis=-1),
        )
