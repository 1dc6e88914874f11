"""A flood-frequency curve from simulated annual peaks."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.classical import Distribution, estimate_from_sample
from hyeto.hydrology.frequency.doubts import far_extrapolation
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.laws import plotting_positions
from hyeto.hydrology.frequency.methods import MIN_YEARS
from hyeto.hydrology.frequency.table import RETURN_PERIODS_YEARS
from hyeto.hydrology.runoff.storm import significant

COVERS = (
    "Simulation noise alone. It leaves out the uncertainty of the rainfall model, of the losses "
    "and of the catchment, which is far larger."
)


class FloodFrequency(Value):
    return_periods_years: list[float]
    """One over the annual exceedance probability of the flood."""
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
    """Those asked for, if so many years can give them; or else the usual ones that they can."""
    if years < (fewest := MIN_YEARS["annual_maxima"]):
        raise Refusal(
            f"A flood-frequency curve needs {fewest} years, and this has {years}.",
            "Simulate more years: ten times the longest return period is a good number.",
            field="simulation_id",
        )
    periods = asked_years or [each for each in RETURN_PERIODS_YEARS if each <= years]
    if distribution == "empirical" and 1 - 1 / periods[-1] > plotting_positions(years)[-1]:
        raise Refusal(
            f"{years:,} years have no empirical {periods[-1]:,g}-year flood.",
            "Use more years, a shorter return period, or a distribution such as gev.",
            field="return_periods_years",
        )
    return periods


def flood_frequency(
    peaks_m3_per_s: FloatArray,
    totals_mm: FloatArray,
    periods_years: list[float],
    *,
    distribution: Distribution,
    confidence: float,
    rng: np.random.Generator,
) -> tuple[FloodFrequency, list[ResultWarning]]:
    """`totals_mm` holds the rain and the excess rain of all the years."""
    years, chances = peaks_m3_per_s.size, 1 / np.array(periods_years)
    if np.ptp(peaks_m3_per_s):
        estimate = estimate_from_sample(
            peaks_m3_per_s[:, None],
            1 - chances,
            distribution=distribution,
            interval="bootstrap",
            confidence=confidence,
            covers=COVERS,
            rng=rng,
        )
    else:
        same = np.full((1, chances.size), peaks_m3_per_s[0])
        interval = Interval(confidence=confidence, method="order_statistics", covers=COVERS)
        estimate = Estimate(same, same, same, interval, "empirical")
    peak = np.maximum(estimate.depth_mm[0], 0)
    curve = FloodFrequency(
        return_periods_years=periods_years,
        annual_exceedance_probabilities=chances.tolist(),
        peak_m3_per_s=list(map(significant, peak)),
        lower_m3_per_s=list(map(significant, np.clip(estimate.lower_mm[0], 0, peak))),
        upper_m3_per_s=list(map(significant, np.maximum(estimate.upper_mm[0], peak))),
        interval=estimate.interval,
        distribution=estimate.distribution,
        years=years,
        mean_annual_peak_m3_per_s=significant(peaks_m3_per_s.mean()),
        mean_annual_rain_mm=significant(totals_mm[0] / years),
        mean_annual_excess_mm=significant(totals_mm[1] / years),
    )
    warnings = estimate.warnings + far_extrapolation(years, periods_years)
    if curve.distribution != "empirical" and (dry := years - np.count_nonzero(peaks_m3_per_s)):
        message = (
            f"{dry:,} of {years:,} years have no flow, which a fitted law cannot describe. Use "
            "the empirical distribution."
        )
        warnings.append(ResultWarning(code="years_without_flow", message=message))
    return curve, warnings
