"""Frequency analysis of one sample of annual maxima, and the published augmented method."""

from typing import Literal

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency import intervals, laws
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.statistics import l_moments

Distribution = Literal[laws.Law, "best", "empirical"]
IntervalMethod = Literal["bootstrap", "jackknife"]

OBSERVED_COVERS = (
    "The sampling error of the observed years, if the chosen law is right. It leaves out the "
    "choice of law, and is too narrow on short records."
)
SIMULATED_COVERS = (
    "Simulation noise alone. It leaves out the uncertainty of the model and of its parameters, "
    "which is far larger."
)


def _estimator(
    distribution: Distribution, samples: FloatArray, p: FloatArray
) -> tuple[intervals.Estimator, str, list[laws.DistributionFit]]:
    ranking = laws.rank_laws(samples)
    if distribution != "empirical":
        law = ranking[0].distribution if distribution == "best" else distribution
        return lambda each: laws.fitted_quantiles(law, each, p), law, ranking
    years = samples.shape[-1]
    if p.max() > laws.plotting_positions(years)[-1]:
        raise Refusal(
            f"{years:,} years have no empirical {1 / (1 - p.max()):,.0f}-year depth.",
            "Use more years, a shorter return period, or a distribution such as gev.",
            field="return_periods_years",
        )
    return lambda each: laws.empirical_quantiles(each, p), distribution, ranking


def estimate_from_sample(
    maxima_mm: FloatArray,
    p: FloatArray,
    *,
    distribution: Distribution,
    interval: IntervalMethod,
    confidence: float,
    covers: str,
    rng: np.random.Generator,
) -> Estimate:
    """`maxima_mm` is [year][duration], and `p` holds non-exceedance probabilities."""
    samples = maxima_mm.T
    estimator, name, ranking = _estimator(distribution, samples, p)
    method, warnings = str(interval), []
    if name == "empirical":
        method, bounds = "order_statistics", intervals.rank_bounds(samples, p, confidence)
        if p.max() ** len(maxima_mm) > (1 - confidence) / 2:
            message = (
                f"{len(maxima_mm):,} years cannot bound the longest return period from above; "
                "its upper bound is only the largest value. Use more years."
            )
            warnings.append(ResultWarning(code="open_upper_bound", message=message))
    elif interval == "jackknife":
        bounds = intervals.jackknife_bounds(estimator, samples, confidence)
    else:
        bounds = intervals.bootstrap_bounds(estimator, samples, confidence, rng)
    return Estimate(
        estimator(samples),
        *bounds,
        interval=Interval(confidence=confidence, method=method, covers=covers),
        distribution=name,
        ranking=ranking,
        gev_shape=laws.gev_shape(l_moments(samples)[2]).tolist() if name == "gev" else None,
        warnings=warnings,
    )


def augmented_records(observed: FloatArray, simulated: FloatArray, replicates: int) -> FloatArray:
    """The observed years followed by each share of the simulated, as [replicate][year][column]."""
    shares = simulated.reshape(replicates, -1, simulated.shape[1])
    return np.concatenate(
        [np.broadcast_to(observed, (replicates, *observed.shape)), shares], axis=1
    )


def estimate_augmented(
    records_mm: FloatArray, p: FloatArray, *, distribution: Distribution, confidence: float
) -> Estimate:
    """The median and spread over augmented records (Wu, Tung and Yang 2006, section 3.3)."""
    samples = records_mm.transpose(0, 2, 1)
    estimator, name, ranking = _estimator(distribution, samples, p)
    levels = [0.5, (1 - confidence) / 2, (1 + confidence) / 2]
    depth_mm, lower_mm, upper_mm = np.quantile(estimator(samples), levels, axis=0)
    interval = Interval(confidence=confidence, method="replicates", covers=SIMULATED_COVERS)
    return Estimate(depth_mm, lower_mm, upper_mm, interval, name, ranking)
