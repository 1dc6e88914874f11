"""The Bartlett-Lewis model and its analytic moments.

A storm begins with one cell. While it is active, it starts more cells at the rate kappa, and it
stops being active at the rate phi. Both rates are per mean cell duration. See `chains` for the
method by which the moments are derived.
"""

import math
from typing import ClassVar, Literal

import numpy as np

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.pulse_and_daily import ENDLESS_STORMS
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
    Shape,
)
from hyeto.hydrology.generators.pulse.moments import COVARIANCE, DRY, MEAN, THIRD, VARIANCE
from hyeto.hydrology.generators.pulse.options import ParameterBounds, PulseOptions
from hyeto.hydrology.generators.pulse.storms import StormParameters
from hyeto.hydrology.seasons import BySeason, season_name
from hyeto.hydrology.series import Series

DEFAULT_BOUNDS = {
    "storms_per_hour": (1e-5, 0.2),
    "mean_cells_per_storm": (1.0, 200.0),
    "typical_storm_minutes": (10.0, 4320.0),
    "typical_cell_minutes": (1.0, 720.0),
    "mean_cell_depth_mm": (0.001, 200.0),
    "cell_rate_shape": (2.0, 100.0),
    "intensity_shape": (0.1, 20.0),
}


class BartlettLewisSeason(PulseSeason):
    """The Bartlett-Lewis parameters of the storms that begin in some months.

    A typical duration is the mean duration in a storm whose cell rate, eta, equals the mean rate.
    """

    typical_storm_minutes: Minutes
    """A storm starts new cells for this long: 1 / gamma, or nu / (alpha phi) if randomised."""
    typical_cell_minutes: Minutes
    """A cell lasts this long: 1 / eta, or nu / alpha if randomised."""
    mean_cell_depth_mm: DepthScale
    """This is the mean depth of one cell: mu_x / eta, or iota if randomised."""
    cell_rate_shape: Shape | None = None
    """This is the shape (alpha) of the gamma distribution of eta between storms. It is null in the
    original model, where all storms have the same eta.
    """


class BartlettLewisOptions(PulseOptions):
    """The options for fitting a Bartlett-Lewis model."""

    variant: Literal["randomised", "original"] = "randomised"
    """In the randomised variant, each storm has its own cell rate, and storms with shorter cells
    are more intense. In the original variant, all storms have the same rate.
    """

    def all_bounds(self) -> dict[str, ParameterBounds]:
        """Return the bounds of every parameter that is fitted: those given, or the defaults."""
        defaults = dict(DEFAULT_BOUNDS)
        if self.variant == "original":
            del defaults["cell_rate_shape"]
        return self._merge_bounds(BartlettLewisSeason, defaults)


class BartlettLewis(PulseModel):
    """The Bartlett-Lewis rectangular-pulse model (Rodriguez-Iturbe, Cox and Isham 1987).

    Its randomised form is that of Kaczmarska, Isham and Onof (2014) and Onof and Wang (2020).
    """

    kind: ClassVar[str] = "bartlett_lewis"
    options_type: ClassVar[type[Value]] = BartlettLewisOptions
    diagnostics_type: ClassVar[type[Value]] = PulseDiagnostics
    depth_scale_name: ClassVar[str] = "mean_cell_depth_mm"

    seasons: BySeason[BartlettLewisSeason]
    """Each month must be in exactly one season."""

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        """Fit each season by the method of moments, or refuse a record that is not suitable."""
        options = BartlettLewisOptions.model_validate(options)
        return fit_seasons(cls.model_construct(seasons=[]), series, options, rng)

    def warnings(self) -> list[ResultWarning]:
        """Return a warning if the mean storm duration is infinite in some season."""
        endless = [season for season in self.seasons if (season.cell_rate_shape or math.inf) <= 1]
        months = [month for season in endless for month in season.months]
        return [ENDLESS_STORMS(months=season_name(months))] if months else []

    def storm_parameters(self) -> list[StormParameters]:
        """Return each season's parameters in the form that the simulation uses."""
        return [
            StormParameters(
                storms_per_hour=season.storms_per_hour,
                mean_cells=season.mean_cells_per_storm,
                poisson=False,
                chained=True,
                delay_minutes=season.typical_storm_minutes / season.mean_cells_per_storm,
                cell_minutes=season.typical_cell_minutes,
                cell_depth_mm=season.mean_cell_depth_mm,
                intensity_shape=season.intensity_shape,
                rate_shape=season.cell_rate_shape or math.inf,
            )
            for season in self.seasons
        ]

    def unit_moments(
        self, sets: ParameterSets, scales_hours: FloatArray, *, lag: int = 1, with_dry: bool = True
    ) -> FloatArray:
        """Return the moments by set, scale and moment, for a mean cell depth of 1 mm."""
        phi = sets["typical_cell_minutes"] / sets["typical_storm_minutes"]
        return bartlett_lewis_moments(
            storms_per_hour=sets["storms_per_hour"],
            cell_hours=sets["typical_cell_minutes"] / 60,
            phi=phi,
            kappa=phi * (sets["mean_cells_per_storm"] - 1),
            alpha=sets.get("cell_rate_shape", np.full(phi.size, math.inf)),
            intensity_shape=sets.get("intensity_shape", np.ones(phi.size)),
            scales_hours=scales_hours,
            lag=lag,
            with_dry=with_dry,
        )


def bartlett_lewis_moments(
    *,
    storms_per_hour: FloatArray,
    cell_hours: FloatArray,
    phi: FloatArray,
    kappa: FloatArray,
    alpha: FloatArray,
    intensity_shape: FloatArray,
    scales_hours: FloatArray,
    lag: int = 1,
    with_dry: bool = True,
) -> FloatArray:
    """Return the moments by set, scale and moment, for a mean cell depth of 1 mm.

    The parameters are in the papers' symbols. An infinite alpha gives the original model. For a
    window of h hours, whose variance is V(h):

        mean = lambda h (1 + kappa / phi)
        autocovariance at lag k = (V((k + 1) h) + V((k - 1) h)) / 2 - V(k h)
    """

    def table(phi: FloatArray) -> FloatArray:
        sets = np.array([storms_per_hour * cell_hours, phi, kappa, alpha, intensity_shape])
        return _moment_table(sets, scales_hours / cell_hours[:, None], lag, with_dry)

    return interpolate_near_poles(table, phi, poles=(1.0, 2.0))


@compiled
def _moment_table(sets: FloatArray, lengths: FloatArray, lag: int, with_dry: bool) -> FloatArray:
    """Return the moments. `lengths` are in mean cell durations, indexed by set and scale."""
    table = np.empty((lengths.shape[0], lengths.shape[1], 5))
    for row in range(lengths.shape[0]):
        storms, phi, kappa, alpha, intensity_shape = sets[:, row]
        x2, x3 = intensity_moments(intensity_shape)
        cells = storms * (1 + kappa / phi)
        paired = kappa / (1 + phi)
        wet, pause = _wet_and_paused_time(phi, kappa) if with_dry else (0.0, 0.0)
        for scale in range(lengths.shape[1]):
            length, moments = lengths[row, scale], table[row, scale]
            variance, third = _cumulants(phi, kappa, alpha, x2, x3, length)
            longer = depth_variance(x2 + paired, paired, phi, (lag + 1) * length, alpha)
            shorter = depth_variance(x2 + paired, paired, phi, (lag - 1) * length, alpha)
            at_lag = variance
            if lag > 1:
                at_lag = depth_variance(x2 + paired, paired, phi, lag * length, alpha)
            moments[MEAN] = cells * length
            moments[VARIANCE] = cells * variance
            moments[COVARIANCE] = cells * ((longer + shorter) / 2 - at_lag)
            moments[THIRD] = cells * third
            moments[DRY] = 0.0
            # At alpha <= 1 the mean storm duration is infinite, so no window is dry.
            if with_dry and alpha > 1:
                # A storm wets a window if it begins in it, is raining at its start, or is between
                # cells at its start and begins a new cell within it.
                resumed = length - (kappa + phi) * base_chains(kappa + phi, length, alpha)[0]
                exposed = length + wet / (1 - 1 / alpha) + pause * kappa * resumed
                moments[DRY] = math.exp(-storms * exposed)
    return table


@compiled
def _cumulants(
    phi: float, kappa: float, alpha: float, x2: float, x3: float, length: float
) -> tuple[float, float]:
    """Return the variance and third central moment, at a rate of one cell per cell duration.

    x2 and x3 are the second and third raw moments of a cell's relative intensity.
    """
    # Each chain is named for its rates, with p = phi and q = 1 + phi: c1p is the chain (1, phi).
    q = 1 + phi
    c1, c11 = base_chains(1.0, length, alpha)
    cp, cpp = base_chains(phi, length, alpha)
    c2, cq = base_chains(2.0, length, alpha)[0], base_chains(q, length, alpha)[0]
    c12, c1p, c1q = link(c1, c2, 1.0, 2.0), link(c1, cp, 1.0, phi), link(c1, cq, 1.0, q)
    c11p, c12q = link(c11, c1p, 1.0, phi), link(c12, c1q, 2.0, q)
    c1pq = link(c1p, c1q, phi, q)
    c12pq = link(c12q, c1pq, 2.0, phi)
    c1ppq = link(link(c1p, cpp, 1.0, phi), c1pq, phi, q)

    # These weigh the time with ordered pairs and triples of cells raining in an active storm.
    pairs = kappa / q
    triples = 2 * kappa * pairs / (2 + phi)
    variance = 2 * ((x2 + pairs) * c1 + pairs * c1p)
    third = 6 * (
        (x3 + x2 * pairs) * c11
        + x2 * pairs * c11p
        + (triples + 2 * x2 * pairs) * c12
        + (triples + x2 * pairs) * (2 * c12q + c1pq)
        + kappa * pairs * (2 * c12pq + c1ppq)
    )
    return variance, third


@compiled
def _wet_and_paused_time(phi: float, kappa: float) -> tuple[float, float]:
    """Return a storm's mean time with rain, and its mean time active but without rain.

    Both are in mean cell durations. Let t(n) be the time for which the storm is active with n cells
    raining. The number of cells crosses each level as often upwards as downwards, so:

        kappa t(n) = (n + 1) t(n + 1) + phi (the sum of t above n)

    This is solved downwards from a count too high to be reached, and scaled to a total of 1 / phi.
    """
    kappa = max(kappa, 1e-12)
    time, above, ending = 1.0, 0.0, 0.0
    max_count = min(kappa + 8 * math.sqrt(kappa), 30 * (1 + kappa / phi)) + 12
    for count in range(int(max_count), 0, -1):
        above += time
        # After the storm stops, its n cells take a mean time of 1 + 1/2 + ... + 1/n to end.
        ending += above / count
        time = (count * time + phi * above) / kappa if count > 1 else time / (kappa + phi)
        if time > 1e100:
            time, above, ending = 1.0, above / time, ending / time
    total = phi * (above + time)
    return (above + phi * ending) / total, time / total
