"""Frequency analysis of one sample of annual maxima, and the published augmented method."""

from dataclasses import replace
from math import inf

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings.tables import OPEN_UPPER_BOUND
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency import distributions, intervals
from hyeto.hydrology.frequency.distributions import Distribution, DistributionFit
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.inputs import MethodInputs
from hyeto.hydrology.series import COMPLETE_SHARE
from hyeto.hydrology.statistics import l_moments

OBSERVED_COVERS = (
    "The sampling error of the observed years, if the chosen distribution is right. It leaves "
    "out the choice of distribution, and is too narrow on short records."
)
SIMULATED_COVERS = (
    "Simulation noise alone. It leaves out the uncertainty of the model and of its parameters, "
    "which is far larger."
)
MODEL_COVERS = (
    "The uncertainty of the model's parameters, as the sampling error of the {years:.0f} measured "
    "years behind them, and the noise of the simulation. It leaves out the error of the model's "
    "form, errors of the gauge and a changing climate."
)
DERIVED_COVERS = (
    "The sampling error of the {years:.0f} measured years behind this derived record, and of its "
    "own years. It leaves out the choice of distribution, and the error of the model or "
    "disaggregation that made the record."
)


def _estimator(
    distribution: Distribution, samples: FloatArray, p: FloatArray
) -> tuple[intervals.Estimator, str, list[DistributionFit]]:
    """Return the function from samples to quantiles, its distribution's name, and the ranking."""
    ranking = distributions.rank_distributions(samples)
    if distribution != "empirical":
        name = ranking[0].distribution if distribution == "best" else distribution
        return lambda sample: distributions.fitted_quantiles(name, sample, p), name, ranking
    years = samples.shape[-1]
    if p.max() > distributions.plotting_positions(years)[-1]:
        raise Refusal(
            f"{years:,} years have no empirical {1 / (1 - p.max()):,.0f}-year depth.",
            "Use more years, a shorter return period, or a distribution such as gev.",
            field="return_periods_years",
        )
    return lambda sample: distributions.empirical_quantiles(sample, p), distribution, ranking


def estimate_from_sample(
    maxima_mm: FloatArray,
    p: FloatArray,
    *,
    distribution: Distribution,
    interval: intervals.IntervalMethod,
    confidence: float,
    covers: str,
    rng: np.random.Generator,
) -> Estimate:
    """Estimate quantiles and their bounds from one sample of annual maxima, in the sample's units.

    `maxima_mm` is indexed [year][duration], and `p` holds non-exceedance probabilities. `covers`
    tells the reader which uncertainty the bounds include.
    """
    samples = maxima_mm.T
    estimator, name, ranking = _estimator(distribution, samples, p)
    method, warnings = str(interval), []
    if name == "empirical":
        method, bounds = "order_statistics", intervals.rank_bounds(samples, p, confidence)
        if p.max() ** len(maxima_mm) > (1 - confidence) / 2:
            warnings.append(OPEN_UPPER_BOUND(years=len(maxima_mm)))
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
        gev_shape=distributions.gev_shape(l_moments(samples)[2]).tolist()
        if name == "gev"
        else None,
        warnings=warnings,
    )


def _estimate_with_options(inputs: MethodInputs, maxima_mm: FloatArray, covers: str) -> Estimate:
    options = inputs.options
    if not inputs.with_bounds:
        estimator, name, _ = _estimator(options.distribution, maxima_mm.T, inputs.p)
        depth_mm = estimator(maxima_mm.T)
        interval = Interval(confidence=options.confidence, method="none", covers="Nothing.")
        return Estimate(depth_mm, depth_mm, depth_mm, interval, name)
    return estimate_from_sample(
        maxima_mm,
        inputs.p,
        distribution=options.distribution,
        interval=options.interval,
        confidence=options.confidence,
        covers=covers,
        rng=inputs.rng,
    )


def _with_record_error(
    estimate: Estimate, inputs: MethodInputs, maxima_mm: FloatArray, years: float, covers: str
) -> Estimate:
    """Widen the bounds of generated maxima by the error of the measured years behind them."""
    if not inputs.with_bounds:
        return estimate
    error = intervals.short_record_error(maxima_mm.T, inputs.p, years, inputs.rng)
    error *= inputs.sources.model_error_factor
    lower_mm, upper_mm = intervals.widened_bounds(
        estimate.depth_mm, (estimate.lower_mm, estimate.upper_mm), error, inputs.options.confidence
    )
    interval = estimate.interval.replace(method="record_length", covers=covers.format(years=years))
    return replace(estimate, lower_mm=lower_mm, upper_mm=upper_mm, interval=interval)


def estimate_observed(inputs: MethodInputs) -> Estimate:
    """Estimate depths in mm from the record's annual maxima alone."""
    maxima_mm, years = inputs.maxima.depth_mm, inputs.sources.real_years
    estimate = _estimate_with_options(inputs, maxima_mm, OBSERVED_COVERS)
    if years is None or years >= COMPLETE_SHARE * len(maxima_mm):
        return estimate
    return _with_record_error(estimate, inputs, maxima_mm, years, DERIVED_COVERS)


def estimate_simulated(inputs: MethodInputs) -> Estimate:
    """Estimate depths in mm from a model's simulated annual maxima alone."""
    maxima_mm, sources = inputs.simulate(inputs.options.simulated_years), inputs.sources
    estimate = _estimate_with_options(inputs, maxima_mm, SIMULATED_COVERS)
    years = sources.real_years or (sources.series and sources.series.observed_years)
    if not (years and inputs.options.parameter_uncertainty):
        return estimate
    return _with_record_error(estimate, inputs, maxima_mm, years, MODEL_COVERS)


def augmented_records(observed: FloatArray, simulated: FloatArray, replicates: int) -> FloatArray:
    """Append an equal share of the simulated years to each of several copies of the observed years.

    The inputs are indexed [year][column], and the result [replicate][year][column].
    """
    shares = simulated.reshape(replicates, -1, simulated.shape[1])
    return np.concatenate(
        [np.broadcast_to(observed, (replicates, *observed.shape)), shares], axis=1
    )


def estimate_augmented(inputs: MethodInputs) -> Estimate:
    """Estimate depths in mm from records that are lengthened with simulated years.

    Each record is fitted separately. The depth is the median over the records, and the published
    bounds are percentiles over them (Wu, Tung and Yang 2006, section 3.3). Every record holds the
    same observed years, so by default the error of those years is added.
    """
    options, confidence = inputs.options, inputs.options.confidence
    simulated_mm = inputs.simulate(options.simulated_years * options.replicates)
    records_mm = augmented_records(inputs.maxima.depth_mm, simulated_mm, options.replicates)
    samples = records_mm.transpose(0, 2, 1)
    estimator, name, ranking = _estimator(options.distribution, samples, inputs.p)
    levels = [0.5, (1 - confidence) / 2, (1 + confidence) / 2]
    depth_mm, lower_mm, upper_mm = np.quantile(estimator(samples), levels, axis=0)
    interval = Interval(confidence=confidence, method="replicates", covers=SIMULATED_COVERS)
    estimate = Estimate(depth_mm, lower_mm, upper_mm, interval, name, ranking)
    if not options.parameter_uncertainty:
        return estimate
    years = min(inputs.maxima.years.size, inputs.sources.real_years or inf)
    return _with_record_error(estimate, inputs, simulated_mm, years, MODEL_COVERS)
