"""The `hong-kong` preset: the published model of the Hong Kong Observatory's gauge.

Two papers are cited here. "Events" is Wu, Tung and Yang (2006), on the generation of storm events.
"Patterns" is Wu, Yang and Tung (2006), on storm patterns.
"""

from functools import cache

import numpy as np

from hyeto.hydrology.distributions.johnson import Family, Johnson
from hyeto.hydrology.distributions.marginals import Marginal
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.event.parameters import EventSeason, StormCorrelations
from hyeto.hydrology.patterns.generator import LogRatioGenerator, Pattern
from hyeto.hydrology.patterns.odds import PatternOdds
from hyeto.hydrology.seasons import WHOLE_YEAR

# fmt: off
# Patterns, Table 2: the mean mass curves.
_MASS_CURVES = {
    "A1": [.072, .180, .360, .558, .708, .808, .867, .911, .940, .962, .982, 1],
    "A2": [.247, .476, .646, .757, .803, .843, .875, .906, .934, .958, .981, 1],
    "C":  [.032, .067, .115, .196, .347, .539, .713, .846, .912, .950, .977, 1],
    "U":  [.123, .243, .347, .424, .483, .538, .602, .678, .759, .846, .932, 1],
    "D1": [.029, .057, .086, .118, .163, .226, .336, .501, .704, .868, .952, 1],
    "D2": [.039, .077, .110, .141, .172, .203, .236, .278, .350, .504, .756, 1],
}
# Events, Table 7: the number of storms of each pattern, as [depth class][duration class].
_COUNTS = {
    "A1": [[66, 58, 6, 0], [16, 63, 10, 0], [1, 7, 14, 1], [0, 0, 6, 0]],
    "A2": [[66, 100, 12, 0], [22, 98, 33, 1], [2, 20, 15, 3], [0, 0, 6, 3]],
    "C":  [[55, 92, 10, 0], [19, 56, 21, 0], [2, 17, 23, 5], [0, 0, 5, 2]],
    "U":  [[39, 53, 19, 0], [5, 44, 34, 4], [0, 9, 22, 8], [1, 0, 1, 10]],
    "D1": [[36, 46, 8, 0], [13, 44, 19, 1], [1, 9, 13, 5], [0, 0, 3, 7]],
    "D2": [[42, 26, 2, 0], [12, 12, 9, 1], [0, 3, 4, 3], [0, 0, 2, 1]],
}
# Patterns, Table 5: gamma, delta, lambda and xi of ln(P / P3) in A2. The printed family labels are
# wrong; these are the families in which the printed parameters give the printed moments.
_A2_CURVES: list[tuple[Family, float, float, float, float]] = [
    ("SB", 1.727, 0.886, 6.588, -0.583),
    ("SB", 2.114, 0.846, 6.816, -0.345),
    ("SB", -1.712, 1.135, 8.041, -6.941),
    ("SB", 3.135, 2.618, 19.006, -5.945),
    ("SU", -1.196, 2.357, 2.437, -2.951),
    ("SU", -1.278, 2.236, 2.218, -3.243),
    ("SU", -1.057, 2.126, 2.048, -2.950),
    ("SU", -4.237, 3.331, 2.243, -5.822),
    ("SB", 2.207, 2.034, 14.775, -5.978),
    ("SB", 1.688, 1.672, 11.450, -5.416),
    ("SB", 3.261, 2.342, 17.843, -5.990),
]
_A2_CORRELATIONS_BELOW_DIAGONAL = [
    .817,
    .335, .281,
    .722, .683, .500,
    .748, .630, .381, .859,
    .744, .657, .352, .692, .778,
    .729, .635, .357, .673, .686, .873,
    .770, .637, .242, .611, .639, .726, .771,
    .793, .675, .345, .637, .654, .685, .661, .851,
    .747, .673, .314, .569, .547, .585, .558, .712, .864,
    .745, .660, .344, .577, .541, .574, .580, .745, .850, .915,
]
# fmt: on


def a2_generator() -> LogRatioGenerator:
    """Return the generator of pattern A2, which is the only one that Patterns publishes."""
    below = np.zeros((11, 11))
    below[np.tril_indices(11, k=-1)] = _A2_CORRELATIONS_BELOW_DIAGONAL
    return LogRatioGenerator(
        base_ordinate=3,
        marginals=[
            Johnson(family=family, gamma=gamma, delta=delta, scale=scale, xi=xi)
            for family, gamma, delta, scale, xi in _A2_CURVES
        ],
        normal_correlations=(below + below.T + np.eye(11)).tolist(),
    )


def _shifted_generator(generator: LogRatioGenerator, mass_curve: list[float]) -> LogRatioGenerator:
    """Return a generator with the same spread, whose storms average to another mass curve.

    A factor for each ordinate is found by iteration. Its logarithm shifts that log-ratio.
    """
    target = np.diff(mass_curve, prepend=0)
    draws = generator.draw(20_000, np.random.default_rng(2006))
    factor = np.ones(target.size)
    for _ in range(15):
        factor *= target / (factor * (draws.T @ (1 / (draws @ factor))) / len(draws))
    base = generator.base_ordinate - 1
    shifts = np.delete(np.log(factor / factor[base]), base)
    marginals = [
        curve.replace(xi=round(curve.xi + float(shift), 3))
        for curve, shift in zip(generator.marginals, shifts, strict=True)
    ]
    return generator.replace(marginals=marginals)


def _season(
    months: list[int],
    storms_per_year: float,
    duration_hours: tuple[float, float],
    depth_mm: tuple[float, float],
    inter_event_hours: tuple[float, float],
    correlations: tuple[float, float, float],
) -> EventSeason:
    """Build a season from the paper's values. Each pair is a mean and a standard deviation."""
    duration, wait = (np.multiply(60, h).round(6) for h in (duration_hours, inter_event_hours))
    return EventSeason(
        months=months,
        storms_per_year=storms_per_year,
        duration_minutes=Marginal(
            family="lognormal", mean=duration[0], standard_deviation=duration[1]
        ),
        depth_mm=Marginal(family="lognormal", mean=depth_mm[0], standard_deviation=depth_mm[1]),
        inter_event_minutes=Marginal(family="gamma", mean=wait[0], standard_deviation=wait[1]),
        correlations=StormCorrelations(
            **dict(zip(StormCorrelations.model_fields, correlations, strict=True))
        ),
    )


@cache
def hong_kong() -> EventModel:
    """Return the published model.

    Storm counts are from Table 1 of Events, moments from Table 3, and correlations from Table 4.
    """
    a2 = a2_generator()
    wet, dry = [4, 5, 6, 7, 8, 9], [10, 11, 12, 1, 2, 3]
    return EventModel(
        step_minutes=60,
        dry_gap_minutes=60,
        seasons=[
            _season(
                wet, 15.09, (7.68, 5.07), (69.04, 53.66), (271.8, 341.33), (0.662, 0.025, -0.025)
            ),
            _season(
                dry, 1.81, (10.64, 7.46), (71.21, 64.07), (398.08, 604.48), (0.685, -0.048, -0.159)
            ),
        ],
        patterns=[
            Pattern(
                name=name,
                count=int(np.sum(_COUNTS[name])),
                mass_curve=curve,
                generator=a2 if name == "A2" else _shifted_generator(a2, curve),
            )
            for name, curve in _MASS_CURVES.items()
        ],
        pattern_odds=PatternOdds(
            seasons=WHOLE_YEAR,
            depth_edges_mm=[50, 100, 200],
            duration_edges_minutes=[300, 600, 1200],
            counts=[np.moveaxis(np.array(list(_COUNTS.values())), 0, -1).tolist()],
        ),
    )
