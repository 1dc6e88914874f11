"""A flood-frequency curve from simulated annual peaks."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.floods import YEARS_WITHOUT_FLOW
from hyeto.hydrology.frequency.classical import estimate_from_sample
from hyeto.hydrology.frequency.distributions import Distribution, plotting_positions
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.methods import MIN_YEARS
from hyeto.hydrology.frequency.table import RETURN_PERIODS_YEARS
from hyeto.hydrology.frequency.warnings import far_extrapolation
from hyeto.hydrology.runoff.continuous import RoutedYears
from hyeto.hydrology.runoff.storm import significant

_COVERS = (
    "Simulation noise alone. It leaves out the uncertainty of the rainfall model, of the losses "
    "and of the catchment, which is far larger."
)


class FloodFrequency(Value):
    """The peak flow at each return period, with its confidence interval."""

    return_periods_years: list[float]
    """A return period is one over the annual exceedance probability of the flood."""
    annual_exceedance_probabilities: list[float]
    peak_m3_per_s: list[float]
    lower_m3_per_s: list[float]
    upper_m3_per_s: list[float]
    interval: Interval
    distribution: str
    years: int
    mean_annual_peak_m3_per_s: float
    mean_annual_rain_mm: float
    mean_annual_excess_mm: float


def reachable_periods(
    years: int, distribution: Distribution, asked_years: list[float] | None
) -> list[float]:
    """Return the return periods, in years, for a curve from a simulation of this length.

    By default they are the usual ones up to that length. Refuse a simulation that is too short for
    any curve, or for an empirical estimate at the periods that were asked for.
    """
    if years < (min_years := MIN_YEARS["annual_maxima"]):
        raise Refusal(
            f"A flood-frequency curve needs {min_years} years, and this has {years}.",
            "Simulate more years: ten times the longest return period is a good number.",
            field="simulation_id",
        )
    periods = asked_years or [period for period in RETURN_PERIODS_YEARS if period <= years]
    if distribution == "empirical" and 1 - 1 / periods[-1] > plotting_positions(years)[-1]:
        raise Refusal(
            f"{years:,} years have no empirical {periods[-1]:,g}-year flood.",
            "Use more years, a shorter return period, or a distribution such as gev.",
            field="return_periods_years",
        )
    return periods


def flood_frequency(
    routed: RoutedYears,
    periods_years: list[float],
    distribution: Distribution,
    confidence: float,
    rng: np.random.Generator,
) -> tuple[FloodFrequency, list[ResultWarning]]:
    """Return the flood-frequency curve of the annual peaks, in m3/s, and its warnings.

    The T-year flood is the quantile of the peaks at probability 1 - 1 / T. It is estimated in the
    same way as a rainfall depth in a DDF table, which is why the estimate's fields are named in mm.
    """
    peaks = routed.peak_m3_per_s
    years, exceedance = peaks.size, 1 / np.array(periods_years)
    if np.ptp(peaks):
        estimate = estimate_from_sample(
            peaks[:, None],
            1 - exceedance,
            distribution=distribution,
            interval="bootstrap",
            confidence=confidence,
            covers=_COVERS,
            rng=rng,
        )
    else:
        same = np.full((1, exceedance.size), peaks[0])
        interval = Interval(confidence=confidence, method="order_statistics", covers=_COVERS)
        estimate = Estimate(same, same, same, interval, "empirical")
    quantiles = np.maximum(estimate.depth_mm[0], 0)
    curve = FloodFrequency(
        return_periods_years=periods_years,
        annual_exceedance_probabilities=exceedance.tolist(),
        peak_m3_per_s=list(map(significant, quantiles)),
        lower_m3_per_s=list(map(significant, np.clip(estimate.lower_mm[0], 0, quantiles))),
        upper_m3_per_s=list(map(significant, np.maximum(estimate.upper_mm[0], quantiles))),
        interval=estimate.interval,
        distribution=estimate.distribution,
        years=years,
        mean_annual_peak_m3_per_s=significant(peaks.mean()),
        mean_annual_rain_mm=significant(routed.totals.rain_mm / years),
        mean_annual_excess_mm=significant(routed.totals.excess_mm / years),
    )
    warnings = estimate.warnings + far_extrapolation(years, periods_years)
    if curve.distribution != "empirical" and (dry := years - np.count_nonzero(peaks)):
        warnings.append(YEARS_WITHOUT_FLOW(dry_years=dry, years=years))
    return curve, warnings
