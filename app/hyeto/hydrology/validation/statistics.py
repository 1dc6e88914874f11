"""Compare a whole record with its fitted years, alone and extended with simulated years.

The comparisons are those of Tables 8 and 9 of Wu, Tung and Yang (2006).
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.separation import EventCriteria, find_events
from hyeto.hydrology.frequency.classical import augmented_records
from hyeto.hydrology.generators.event.fitting import storm_characteristics
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import Series
from hyeto.hydrology.statistics import Summary, correlation_matrix, summary

_QUANTITIES = ["duration_minutes", "depth_mm", "inter_event_minutes"]
_MIN_STORMS = 5


class Comparison(Value):
    """One statistic of the whole record, of the fitted years, and of those years extended."""

    quantity: str
    """The name of the quantity."""
    duration_minutes: int | None = None
    """This is given if the quantity is an annual maximum."""
    statistic: str
    """The name of its statistic."""
    entire: float
    """This is the value for the whole record."""
    observed: float
    """This is the value for the fitted years."""
    simulated_mean: float
    """This is the mean over the replicates. Each replicate is the fitted years, extended with
    simulated years to the length of the whole record."""
    simulated_standard_deviation: float
    """This is the standard deviation over the replicates."""


@dataclass(frozen=True)
class SimulatedYears:
    """The annual maxima of a simulation, as [year][duration], and the events in its rain."""

    maxima_mm: FloatArray
    storms: FloatArray
    """The rows are those of `storm_characteristics`."""
    storm_year: IntArray
    """The year of each storm, counted from 0."""


def simulate_years(
    simulation: Simulation,
    criteria: EventCriteria,
    storm_years: int,
    progress: Callable[[float], None] = lambda _: None,
) -> SimulatedYears:
    """Run the simulation, and find the events of its first `storm_years` as in a record.

    `progress` is called at each block, with the share of the blocks that are done.
    """
    maxima, storms, years = [], [], []
    edges = simulation.year_edges(1, simulation.years)
    for number, block in enumerate(simulation.run()):
        progress(number / simulation.blocks)
        maxima.append(block.annual_maxima_mm)
        first_year = number * simulation.block_years
        if first_year < storm_years:
            first, stop = edges[[first_year, first_year + len(block.annual_maxima_mm)]]
            series = Series(0, simulation.step_minutes, block.rain.dense(first, stop))
            events = find_events(series, criteria)
            storms.append(storm_characteristics(events))
            years.append(np.searchsorted(edges, first + events.first, side="right") - 1)
    return SimulatedYears(np.concatenate(maxima), np.hstack(storms), np.concatenate(years))


def compare_storms(
    entire: FloatArray, observed: FloatArray, simulated: SimulatedYears, added: int, replicates: int
) -> list[Comparison]:
    """Return the rows of Table 8, or none if the fitted years have too few complete storms.

    The arrays come from `storm_characteristics`. Each replicate has `added` simulated years.
    """
    if (~np.isnan(observed).any(axis=0)).sum() < _MIN_STORMS:
        return []
    replicate = simulated.storm_year // added
    samples = [entire, observed]
    samples += [
        np.hstack([observed, simulated.storms[:, replicate == r]]) for r in range(replicates)
    ]
    rows = []
    for row, quantity in enumerate(_QUANTITIES):
        rows += _summaries(quantity, None, [s[row][~np.isnan(s[row])] for s in samples])
    matrices = np.array([correlation_matrix(s[:, ~np.isnan(s).any(axis=0)].T) for s in samples])
    for (i, one), (j, other) in combinations(enumerate(_QUANTITIES), 2):
        rows.append(_comparison(f"{one} with {other}", None, "correlation", matrices[:, i, j]))
    return rows


def compare_maxima(
    entire: FloatArray,
    observed: FloatArray,
    simulated: FloatArray,
    durations_minutes: list[int],
    replicates: int,
) -> list[Comparison]:
    """Return the rows of Table 9. The arrays are annual maxima in mm, as [year][duration]."""
    added = len(entire) - len(observed)
    samples = [entire, observed]
    samples += list(augmented_records(observed, simulated[: added * replicates], replicates))
    return [
        row
        for column, duration in enumerate(durations_minutes)
        for row in _summaries("annual_maximum_mm", duration, [s[:, column] for s in samples])
    ]


def _summaries(quantity: str, duration: int | None, samples: list[FloatArray]) -> list[Comparison]:
    summaries = [dict(summary(sample)) for sample in samples]
    return [
        _comparison(quantity, duration, name, np.array([values[name] for values in summaries]))
        for name in Summary.model_fields
    ]


def _comparison(quantity: str, duration: int | None, name: str, values: FloatArray) -> Comparison:
    """`values` are those of the whole record, of the fitted years, and then of each replicate."""
    return Comparison(
        quantity=quantity,
        duration_minutes=duration,
        statistic=name,
        entire=values[0],
        observed=values[1],
        simulated_mean=values[2:].mean(),
        simulated_standard_deviation=values[2:].std(ddof=1),
    )
