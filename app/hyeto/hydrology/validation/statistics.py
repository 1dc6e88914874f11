"""Tables 8 and 9 of Wu, Tung and Yang (2006): a record, its part, and the part augmented."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.separation import Criteria, find_events
from hyeto.hydrology.frequency.classical import augmented_records
from hyeto.hydrology.generators.event.fitting import characteristics
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import Series
from hyeto.hydrology.statistics import Summary, correlation_matrix, summary

_QUANTITIES = ["duration_minutes", "depth_mm", "inter_event_minutes"]
_MIN_STORMS = 5


class Comparison(Value):
    quantity: str
    duration_minutes: int | None = None
    """Of an annual maximum."""
    statistic: str
    entire: float
    """Of the whole record."""
    observed: float
    """Of the fitted years."""
    simulated_mean: float
    """Over the replicates of the fitted years, each augmented to the whole record's length."""
    simulated_standard_deviation: float


@dataclass(frozen=True)
class SimulatedYears:
    maxima_mm: FloatArray
    storms: FloatArray
    """Rows of durations, depths and inter-event times."""
    storm_year: IntArray


def simulate_years(simulation: Simulation, criteria: Criteria, storm_years: int) -> SimulatedYears:
    """Events are cut from the first `storm_years` of the simulated rain, as from a record."""
    maxima, storms, years = [], [], []
    edges = simulation.year_edges(1, simulation.years)
    for number in range(simulation.blocks):
        block = simulation.block(number)
        maxima.append(block.annual_maxima_mm)
        first_year = number * simulation.block_years
        if first_year < storm_years:
            first, stop = edges[[first_year, first_year + len(block.annual_maxima_mm)]]
            series = Series(0, simulation.step_minutes, block.rain.dense(first, stop))
            events = find_events(series, criteria)
            storms.append(characteristics(events))
            years.append(np.searchsorted(edges, first + events.first, side="right") - 1)
    return SimulatedYears(np.concatenate(maxima), np.hstack(storms), np.concatenate(years))


def compare_storms(
    entire: FloatArray, observed: FloatArray, simulated: SimulatedYears, added: int, replicates: int
) -> list[Comparison]:
    """Table 8; empty if the fitted years have too few complete storms."""
    if (~np.isnan(observed).any(axis=0)).sum() < _MIN_STORMS:
        return []
    replicate = simulated.storm_year // added
    samples = [entire, observed]
    samples += [
        np.hstack([observed, simulated.storms[:, replicate == r]]) for r in range(replicates)
    ]
    rows = []
    for row, quantity in enumerate(_QUANTITIES):
        rows += _summaries(quantity, None, [each[row][~np.isnan(each[row])] for each in samples])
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
    """Table 9. The arrays are [year][duration]."""
    added = len(entire) - len(observed)
    samples = [entire, observed]
    samples += list(augmented_records(observed, simulated[: added * replicates], replicates))
    return [
        row
        for column, duration in enumerate(durations_minutes)
        for row in _summaries("annual_maximum_mm", duration, [each[:, column] for each in samples])
    ]


def _summaries(quantity: str, duration: int | None, samples: list[FloatArray]) -> list[Comparison]:
    summaries = [dict(summary(each)) for each in samples]
    return [
        _comparison(quantity, duration, name, np.array([each[name] for each in summaries]))
        for name in Summary.model_fields
    ]


def _comparison(quantity: str, duration: int | None, name: str, values: FloatArray) -> Comparison:
    return Comparison(
        quantity=quantity,
        duration_minutes=duration,
        statistic=name,
        entire=values[0],
        observed=values[1],
        simulated_mean=values[2:].mean(),
        simulated_standard_deviation=values[2:].std(ddof=1),
    )
