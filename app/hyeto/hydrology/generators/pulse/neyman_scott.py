"""The Neyman-Scott model and its analytic moments.

Each cell of a storm starts after its own exponential delay from the storm's origin. With time in
mean cell durations, the rate of that delay is b = beta / eta. See `chains` for the method by which
the moments are derived.
"""

import math
from typing import ClassVar, Literal

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, compiled
from hyeto.hydrology.generators.interface import Fit
from hyeto.hydrology.generators.pulse.chains import (
    base_chains,
    depth_variance,
    intensity_moments,
    interpolate_near_poles,
    link,
)
from hyeto.hydrology.generators.pulse.diagnostics import PulseDiagnostics
from hyeto.hydrology.generators.pulse.fitting import fit_seasons
from hyeto.hydrology.generators.pulse.model import (
    DepthScale,
    Minutes,
    ParameterSets,
    PulseModel,
    PulseSeason,
)
from hyeto.hydrology.generators.pulse.moments import (
    COVARIANCE,
    DEPTH_POWERS,
    DRY,
    MEAN,
    THIRD,
    VARIANCE,
)
from hyeto.hydrology.generators.pulse.options import ParameterBounds, PulseOptions
from hyeto.hydrology.generators.pulse.storms import StormParameters
from hyeto.hydrology.seasons import BySeason
from hyeto.hydrology.series import Series

CellCount = Literal["geometric", "poisson"]

QUADRATURE_STEP = 0.25
DEFAULT_BOUNDS = {
    "storms_per_hour": (1e-5, 0.2),
    "mean_cells_per_storm": (1.0, 200.0),
    "mean_cell_delay_minutes": (5.0, 4320.0),
    "mean_cell_minutes": (1.0, 720.0),
    "mean_intensity_mm_per_hour": (0.001, 1000.0),
    "intensity_shape": (0.1, 20.0),
}


class NeymanScottSeason(PulseSeason):
    """The Neyman-Scott parameters of the storms that begin in some months."""

    mean_cell_delay_minutes: Minutes
    """This is the mean time from the storm's origin to a cell's start (1 / beta)."""
    mean_cell_minutes: Minutes
    """This is the mean duration of a cell (1 / eta)."""
    mean_intensity_mm_per_hour: DepthScale
    """This is the mean intensity of a cell (mu_x)."""


class NeymanScottOptions(PulseOptions):
    """The options for fitting a Neyman-Scott model."""

    cell_count: CellCount = "geometric"
    """The number of cells in a storm is geometric, or one plus a Poisson count."""

    def all_bounds(self) -> dict[str, ParameterBounds]:
        """Return the bounds of every parameter that is fitted: those given, or the defaults."""
        return self._merge_bounds(NeymanScottSeason, DEFAULT_BOUNDS)


class NeymanScott(PulseModel):
    """The Neyman-Scott rectangular-pulse model (Rodriguez-Iturbe, Cox and Isham 1987)."""

    kind: ClassVar[str] = "neyman_scott"
    options_type: ClassVar[type[Value]] = NeymanScottOptions
    diagnostics_type: ClassVar[type[Value]] = PulseDiagnostics
    depth_scale_name: ClassVar[str] = "mean_intensity_mm_per_hour"

    seasons: BySeason[NeymanScottSeason]
    """Each month must be in exactly one season."""
    cell_count: CellCount = "geometric"
    """The number of cells in a storm is geometric, or one plus a Poisson count."""

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        """Fit each season by the method of moments, or refuse a record that is not suitable."""
        options = NeymanScottOptions.model_validate(options)
        variant = cls.model_construct(seasons=[], cell_count=options.cell_count)
        return fit_seasons(variant, series, options, rng)

    def storm_parameters(self) -> list[StormParameters]:
        """Return each season's parameters in the form that the simulation uses."""
        return [
            StormParameters(
                storms_per_hour=season.storms_per_hour,
                mean_cells=season.mean_cells_per_storm,
                poisson=self.cell_count == "poisson",
                chained=False,
                delay_minutes=season.mean_cell_delay_minutes,
                cell_minutes=season.mean_cell_minutes,
                cell_depth_mm=season.mean_intensity_mm_per_hour * season.mean_cell_minutes / 60,
                intensity_shape=season.intensity_shape,
                rate_shape=math.inf,
            )
            for season in self.seasons
        ]

    def unit_moments(
        self, sets: ParameterSets, scales_hours: FloatArray, *, lag: int = 1, with_dry: bool = True
    ) -> FloatArray:
        """Return the moments by set, scale and moment, for a mean cell intensity of 1 mm/h.

        For a window of h hours, whose variance is V(h):

            mean = lambda mu_c h / eta
            autocovariance at lag k = (V((k + 1) h) + V((k - 1) h)) / 2 - V(k h)
            dry probability = exp(-lambda T), where T is the time from `_exposed_time`
        """
        cell_hours = sets["mean_cell_minutes"] / 60
        storms = sets["storms_per_hour"] * cell_hours
        extra_cells = sets["mean_cells_per_storm"] - 1
        intensity_shape = sets.get("intensity_shape", np.ones(cell_hours.size))
        lengths = scales_hours / cell_hours[:, None]

        def table(b: FloatArray) -> FloatArray:
            parameters = np.array([storms, b, extra_cells, intensity_shape])
            return _moment_table(parameters, self.cell_count == "poisson", lengths, lag, with_dry)

        b = cell_hours / (sets["mean_cell_delay_minutes"] / 60)
        per_cell_depth = interpolate_near_poles(table, b, poles=(0.5, 1.0))
        return np.asarray(per_cell_depth * cell_hours[:, None, None] ** DEPTH_POWERS)


@compiled
def _moment_table(
    sets: FloatArray, poisson: bool, lengths: FloatArray, lag: int, with_dry: bool
) -> FloatArray:
    """Return the moments for a mean cell depth of 1, with time in mean cell durations.

    `lengths` holds the window lengths, indexed by set and scale.
    """
    table = np.zeros((lengths.shape[0], lengths.shape[1], 5))
    for row in range(lengths.shape[0]):
        storms, b, extra, intensity_shape = sets[:, row]
        x2, x3 = intensity_moments(intensity_shape)
        # The factorial moments of the number of cells C: E C, E C(C-1) and E C(C-1)(C-2).
        cells = 1 + extra
        pairs = extra * (extra + 2) if poisson else 2 * cells * extra
        triples = extra**2 * (extra + 3) if poisson else 6 * cells * extra**2
        paired = pairs * b / (2 * (1 + b))
        alone = cells * x2 + paired
        for scale in range(lengths.shape[1]):
            length, moments = lengths[row, scale], table[row, scale]
            shorter = depth_variance(alone, paired, b, (lag - 1) * length, math.inf)
            at_lag = depth_variance(alone, paired, b, lag * length, math.inf)
            longer = depth_variance(alone, paired, b, (lag + 1) * length, math.inf)
            moments[MEAN] = storms * cells * length
            moments[VARIANCE] = storms * depth_variance(alone, paired, b, length, math.inf)
            moments[COVARIANCE] = storms * ((longer + shorter) / 2 - at_lag)
            moments[THIRD] = storms * _third_moment(b, cells * x3, paired * x2, triples, length)
        if with_dry:
            exposed = _exposed_time(b, extra, poisson, lengths[row])
            for scale in range(lengths.shape[1]):
                table[row, scale, DRY] = math.exp(-storms * exposed[scale])
    return table


@compiled
def _third_moment(
    b: float, one_cell: float, two_cells: float, triples: float, length: float
) -> float:
    """Return the third central moment at a rate of one storm per cell duration.

    Its terms are for three instants that fall in one cell, in two cells and in three cells.
    """
    # Each chain is named for its rates, with d = 2 b and q = 1 + b: c1b is the chain (1, b).
    d, q = 2 * b, 1 + b
    c1, c11 = base_chains(1.0, length, math.inf)
    c12 = link(c1, base_chains(2.0, length, math.inf)[0], 1.0, 2.0)
    c1b = link(c1, base_chains(b, length, math.inf)[0], 1.0, b)
    c1d = link(c1, base_chains(d, length, math.inf)[0], 1.0, d)
    c1q = link(c1, base_chains(q, length, math.inf)[0], 1.0, q)
    c11b, c12q = link(c11, c1b, 1.0, b), link(c12, c1q, 2.0, q)
    c1bq, c1dq = link(c1b, c1q, b, q), link(c1d, c1q, d, q)
    c12dq, c1bdq = link(c12q, c1dq, 2.0, d), link(c1bq, c1dq, b, d)

    three_cells = triples * b**2 / (3 * (1 + d))
    return 6 * (
        one_cell * c11
        + two_cells * (c11 + c11b + 2 * c12 + 2 * c12q + c1bq)
        + three_cells * (2 * (c12 + 2 * c12q + c1bq) / (2 + b) + 2 * c12dq + c1bdq)
    )


@compiled
def _exposed_time(b: float, extra: float, poisson: bool, lengths: FloatArray) -> FloatArray:
    """Return the probability that a storm wets a window, integrated over the storm's origin.

    The result is in mean cell durations. `extra` is the mean number of cells, less one.
    """
    exposed, starts_within = np.empty(lengths.size), np.empty(lengths.size)
    for scale in range(lengths.size):
        # The integral over origins inside the window has a closed form.
        starts_within[scale] = -math.expm1(-b * lengths[scale])
        others = max(extra * starts_within[scale], 1e-300)
        correction = -math.expm1(-others) if poisson else math.log1p(others)
        exposed[scale] = lengths[scale] - starts_within[scale] * (correction / others) / b

    # Earlier origins need the trapezoid rule, on storm ages with double-exponential spacing.
    shortest, slowest = 1 / (max(b, 1.0) * (1 + extra)), min(b, 1.0)
    node, age = -2.75, 0.0
    while age * slowest < 20 + math.log1p(extra):
        decay = math.exp(-node)
        age = shortest * math.exp(node - decay)
        waiting = math.exp(-b * age)
        raining = b * (waiting - math.exp(-age)) / (1 - b)
        for scale in range(lengths.size):
            hit = raining + waiting * starts_within[scale]
            others_miss = math.exp(-extra * hit) if poisson else 1 / (1 + extra * hit)
            exposed[scale] += QUADRATURE_STEP * age * (1 + decay) * (1 - (1 - hit) * others_miss)
        node += QUADRATURE_STEP
    return exposed
