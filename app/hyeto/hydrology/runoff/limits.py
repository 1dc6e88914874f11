"""The default number of cells, and the limits on the work that one routing job may do.

Work is counted in updates of one cell, of which a core makes about 150 million a second. The
estimates are this project's own, and rough. They only choose a queue, size the parts of a job, and
refuse requests that are far too large.
"""

from collections.abc import Sequence

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.runoff.ensemble import StormSet
from hyeto.hydrology.runoff.network import MAX_MM_PER_HOUR, TYPICAL_MM_PER_HOUR, Network
from hyeto.hydrology.series import MINUTES_PER_YEAR

SERIES_CELLS = 32
"""The default cells per element for a long series, from which only the peaks are needed."""
UPDATES_PER_SECOND = 1.5e8

_MAX_DEFAULT_CELLS = 320
_MAX_STORMS = 5000
_MAX_STORM_STEPS = 2_000_000
_MAX_STORM_UPDATES = 1e11
_MAX_SERIES_UPDATES = 1e12
_PART_UPDATES = 4e8
"""A part takes a few seconds, so that progress moves and cancelled work soon stops."""


def storm_cells(elements: int, *, from_pattern_set: bool = False) -> int:
    """Return the default cells per element for design storms on a catchment of so many elements.

    A single plane needs many, because its hydrograph has sharp corners. Many elements smooth one
    another's hydrographs. A pattern set gives hundreds of storms of up to a week, so it gets a
    quarter of the cells, which is a sixteenth of the work.
    """
    cells = min(_MAX_DEFAULT_CELLS, 2 * _MAX_DEFAULT_CELLS // elements)
    return max(SERIES_CELLS, cells // 4 if from_pattern_set else cells)


class RoutingCost:
    """Estimates of the work of routing rain with this step through a catchment."""

    def __init__(self, network: Network, step_minutes: int, max_cells: int) -> None:
        self._step_s, self._elements = 60 * step_minutes, len(network.elements)
        self._response_s = network.steady(TYPICAL_MM_PER_HOUR).response_s
        cells = int(network.grid(step_minutes, max_cells).first_cell[-1])
        self._per_time_step = cells + 3 * self._elements
        time_steps = 2 * self._response_s / network.crossing_s(step_minutes, max_cells)
        self._per_response = self._per_time_step * time_steps

    def _per_wet_step(self, mm_per_hour: float) -> float:
        """The work on a long step ends early, when the flow reaches equilibrium."""
        responses = self._step_s / self._response_s * (mm_per_hour / TYPICAL_MM_PER_HOUR) ** 0.4
        return float(self._per_time_step + self._per_response * min(responses, 3))

    def of_storm(self, steps: int, depth_mm: float) -> float:
        """Return the cell updates for one storm with this total depth, and for its recession."""
        mm_per_hour = 3600 * depth_mm / (steps * self._step_s)
        return steps * self._per_wet_step(mm_per_hour) + 4 * self._per_response

    def of_year(self, *, screen: bool) -> float:
        """Return the cell updates for one year in which a tenth of the steps are wet."""
        wet_steps = 0.1 * MINUTES_PER_YEAR * 60 / self._step_s
        if screen:
            return 50 * wet_steps * self._elements + 80 * self._per_response
        return 5 * wet_steps * self._per_wet_step(2)

    def years_per_part(self, block_years: int, *, screen: bool) -> int:
        """Return the years that one part of a job should route: a divisor of `block_years`."""
        max_years = int(np.clip(_PART_UPDATES / self.of_year(screen=screen), 1, block_years))
        return next(years for years in range(max_years, 0, -1) if block_years % years == 0)

    def check_years(self, years: int, *, screen: bool, field: str = "simulation_id") -> float:
        """Return the cell updates for so many years of rain, or refuse too many years."""
        per_year = self.of_year(screen=screen)
        if years * per_year > _MAX_SERIES_UPDATES:
            raise Refusal(
                f"{years:,} years are too much work on this catchment: with these "
                f"settings, {_MAX_SERIES_UPDATES // per_year:,.0f} are allowed.",
                "Use fewer years or elements, or leave out cells_per_element and route_all_rain.",
                field=field,
            )
        return years * per_year


def check_storm_count(storm_sets: Sequence[StormSet], field: str | None = None) -> None:
    """Refuse too many storms. Call it as the sets are loaded, so that it spares the rest."""
    steps = [len(storm.depth_mm) for storms in storm_sets for storm in storms.hyetographs]
    if len(steps) > _MAX_STORMS or sum(steps) > _MAX_STORM_STEPS:
        raise Refusal(
            f"That is over {_MAX_STORMS:,} storms or {_MAX_STORM_STEPS:,} steps of rain.",
            "Use smaller ensembles, or route one return period at a time.",
            field=field,
        )


def check_storms(
    network: Network, storm_sets: Sequence[StormSet], max_cells: int, field: str | None = None
) -> float:
    """Return the cell updates for these storms, or refuse them if they cannot be routed.

    A refusal names `field` as the part of the request that is at fault.
    """
    check_storm_count(storm_sets, field)
    updates = 0.0
    for storms in storm_sets:
        depths = [hyetograph.depth_mm for hyetograph in storms.hyetographs]
        if (intensity := max(map(max, depths)) * 60 / storms.step_minutes) > MAX_MM_PER_HOUR:
            raise Refusal(
                f"The design storm {storms.id} reaches {intensity:,.0f} mm/h, and no more than "
                f"{MAX_MM_PER_HOUR:,} mm/h can be routed.",
                "Check its depth and duration.",
                field=field,
            )
        cost = RoutingCost(network, storms.step_minutes, max_cells)
        updates += sum(cost.of_storm(len(depth_mm), sum(depth_mm)) for depth_mm in depths)
    if updates > _MAX_STORM_UPDATES:
        raise Refusal(
            f"Routing these storms is {updates / _MAX_STORM_UPDATES:,.1f} times the work allowed.",
            "Use fewer or shorter storms, fewer elements, or a lower cells_per_element.",
            field=field,
        )
    return updates
