"""How fine the cells are by default, and what routing will cost in updates of one cell.

A core makes about 150 million updates a second. The estimates are rough: they choose a queue, size
the parts of a job, and refuse the absurd.
"""

from hyeto.hydrology.runoff.network import TYPICAL_MM_PER_HOUR, Network
from hyeto.hydrology.series import MINUTES_PER_YEAR

SERIES_CELLS = 32
"""Enough for peaks."""
MAX_CELLS = 320


def storm_cells(elements: int) -> int:
    """The hydrograph of a lone plane has sharp corners. Many elements blur one another's."""
    return max(SERIES_CELLS, min(MAX_CELLS, 2 * MAX_CELLS // elements))


class Cost:
    def __init__(self, network: Network, step_minutes: int, most_cells: int) -> None:
        self._step_s, self._elements = 60 * step_minutes, len(network.elements)
        self._response_s = network.steady(TYPICAL_MM_PER_HOUR).response_s
        cells = int(network.grid(step_minutes, most_cells).first_cell[-1])
        self._of_time_step = cells + 3 * self._elements
        time_steps = 2 * self._response_s / network.crossing_s(step_minutes, most_cells)
        self._of_response = self._of_time_step * time_steps

    def _of_wet_step(self, mm_per_hour: float) -> float:
        """Equilibrium ends the work on a long step early."""
        responses = self._step_s / self._response_s * (mm_per_hour / TYPICAL_MM_PER_HOUR) ** 0.4
        return float(self._of_time_step + self._of_response * min(responses, 3))

    def of_storm(self, steps: int, depth_mm: float) -> float:
        mm_per_hour = 3600 * depth_mm / (steps * self._step_s)
        return steps * self._of_wet_step(mm_per_hour) + 4 * self._of_response

    def of_year(self, *, screen: bool) -> float:
        """If a tenth of the steps are wet."""
        wet_steps = 0.1 * MINUTES_PER_YEAR * 60 / self._step_s
        if screen:
            return 50 * wet_steps * self._elements + 80 * self._of_response
        return 5 * wet_steps * self._of_wet_step(2)
