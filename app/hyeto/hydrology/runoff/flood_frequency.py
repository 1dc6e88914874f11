"""A flood-frequency curve from annual peaks."""

from dataclasses import replace

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.floods import YEARS_WITHOUT_FLOW
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.classical import estimate_from_sample
from hyeto.hydrology.frequency.distributions import Distribution, plotting_positions
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.methods import MIN_YEARS
from hyeto.hydrology.frequency.table import RETURN_PERIODS_YEARS
from hyeto.hydrology.runoff.continuous import RoutedYears
from hyeto.hydrology.runoff.gev_interval import gev_bounds
from hyeto.hydrology.runoff.storm import significant

MIN_PEAKS = MIN_YEARS["annual_maxima"]

_LOWEST_P = 1e-6
_NOT_COVERED = "the choice of distribution and the uncertainty of the losses and of the catchment"
_COVERS = {
    "simulated": "Simulation noise alone. It leaves out the uncertainty of the rainfall model, of "
    "the losses and of the catchment, which is far larger.",
    "observed": f"The sampling error of the observed years. It leaves out {_NOT_COVERED}.",
    "derived": "The sampling error of the years of a derived record, whose short steps were not "
    f"measured. It leaves out the error of deriving them, {_NOT_COVERED}.",
    "synthetic": "The sampling error of the years of a synthetic record, which were not measured. "
    f"It leaves out the uncertainty of what made them, {_NOT_COVERED}.",
}


class FloodFrequency(Value):
    """The peak flow at each return period, with its confidence interval."""

    return_periods_years: list[float]
    """A return period is one over the annual exceedance probability of the flood."""
    annual_exceedance_probabilities: list[float]
    """For each return period, the chance of an exceedance in any one year."""
    peak_m3_per_s: list[float]
    """The peak flow at each return period."""
    lower_m3_per_s: list[float]
    """The lower bound of each peak."""
    upper_m3_per_s: list[float]
    """The upper bound of each peak."""
    interval: Interval
    """What the bounds of the peaks mean."""
    distribution: str
    """The distribution that was used for the annual peaks."""
    years: int
    """The number of annual peaks."""
    mean_annual_peak_m3_per_s: float
    """The mean of the annual peaks."""
    mean_annual_rain_mm: float
    """The mean rain of a year."""
    mean_annual_excess_mm: float
    """The mean rain of a year, less its losses."""


def reachable_periods(
    years: int, distribution: Distribution, asked_years: list[float] | None
) -> list[float]:
    """Return the return periods, in years, for a curve from this many annual peaks.

    By default they are the usual ones up to that length. Refuse a simulation that is too short for
    any curve, or for an empirical estimate at the periods that were asked for.
    """
    if years < MIN_PEAKS:
        raise Refusal(
            f"A flood-frequency curve needs {MIN_PEAKS} years, and this has {years}.",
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
    origin: str = "simulated",
    real_years: float | None = None,
) -> tuple[FloodFrequency, list[ResultWarning]]:
    """Return the flood-frequency curve of the annual peaks, in m3/s, and its warnings.

    The T-year flood is the quantile of the peaks at probability 1 - 1 / T. If only a share w of the
    years has any flow, a distribution is fitted to those years and read at 1 - 1 / (w T).
    `origin` says where the rain came from: `simulated`, or the origin of a record. If a record
    was generated, `real_years` is the number of measured years behind it.
    """
    peaks = routed.peak_m3_per_s
    years, exceedance = peaks.size, 1 / np.array(periods_years)
    flowing = np.count_nonzero(peaks)
    fits_zeros = distribution == "empirical" or flowing < MIN_PEAKS
    sample = peaks if fits_zeros else peaks[peaks > 0]
    p = np.maximum(1 - exceedance * years / sample.size, _LOWEST_P)
    estimate = _estimate(sample, p, distribution, confidence, origin, rng)
    if origin != "simulated":
        real_share = min((real_years or years) / years, 1)
        estimate = _for_record(estimate, sample, p, real_share, rng)
    quantiles = np.where(p > _LOWEST_P, np.maximum(estimate.depth_mm[0], 0), 0)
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
    warnings = list(estimate.warnings)
    if curve.distribution != "empirical" and flowing < years:
        consequence = "The distribution is fitted to the others, and its interval takes their "
        consequence += "share as known."
        if fits_zeros:
            consequence = "The others are too few for a distribution, so the curve is unreliable."
        warnings.append(
            YEARS_WITHOUT_FLOW(
                severity="serious" if fits_zeros else "note",
                dry_years=years - flowing,
                years=years,
                consequence=consequence,
            )
        )
    return curve, warnings


def _estimate(
    peaks: FloatArray,
    p: FloatArray,
    distribution: Distribution,
    confidence: float,
    origin: str,
    rng: np.random.Generator,
) -> Estimate:
    """Estimate quantiles as a DDF table does, which is why the fields are named in mm."""
    covers = _COVERS[origin]
    if not np.ptp(peaks):
        same = np.full((1, p.size), peaks[0])
        interval = Interval(confidence=confidence, method="order_statistics", covers=covers)
        return Estimate(same, same, same, interval, "empirical")
    return estimate_from_sample(
        peaks[:, None],
        p,
        distribution=distribution,
        interval="bootstrap",
        confidence=confidence,
        covers=covers,
        rng=rng,
    )


def _for_record(
    estimate: Estimate,
    peaks: FloatArray,
    p: FloatArray,
    real_share: float,
    rng: np.random.Generator,
) -> Estimate:
    """Give a GEV an interval that suits a short sample, and say where another is too narrow.

    `real_share` is the number of measured years over the number of peaks, or 1 if that is less.
    """
    interval, years = estimate.interval, round(real_share * peaks.size)
    covers = interval.covers
    if estimate.distribution != "gev":
        if interval.method == "bootstrap":
            covers += " It is a bootstrap, which is too narrow on short records."
        if years < peaks.size:
            covers += " It takes every year as measured, although fewer were, so it is too narrow."
        return replace(estimate, interval=interval.replace(covers=covers))
    if years < peaks.size:
        covers += " It is as wide as the measured years behind the record require."
    lower, upper = gev_bounds(peaks, p, interval.confidence, years, rng)[:, None]
    interval = interval.replace(method="fiducial", covers=covers)
    return replace(estimate, lower_mm=lower, upper_mm=upper, interval=interval)
