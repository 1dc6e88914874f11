"""Index-flood pooling: the mean stays the gauge's own, while L-CV and shape are shared.

The weights are this project's own. The neighbours count as b extra years, and get the weight
b / (n + b) against the gauge's n years.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.frequency.recommended.parameters import (
    SHAPE_LIMITS,
    STORM_WEIGHT_YEARS,
    GaugeParameters,
    blended_l_moments,
    gauge_parameters,
    shape_from_maxima,
    shape_from_storms,
    smooth_over_durations,
)
from hyeto.hydrology.frequency.recommended.summary import RecordSummary

_LOG_L_CV_VARIANCE = 0.15
"""The sampling variance of a gauge's log L-CV, times its years: 0.11 to 0.18 in simulation."""
_MIN_HETEROGENEITY = 0.05
"""However alike they look, a region's gauges are taken to differ by this much in log L-CV."""
_SHAPE_VARIANCE = 0.25
"""The sampling variance of a shape, times its years: 0.16 to 0.33 from 40 simulated years."""
_SHAPE_HETEROGENEITY = 0.03
"""A region's gauges are taken to differ by this much in shape, a third of the prior's spread."""
_SHAPE_ALLOWANCE = 0.02
"""Errors in a depth raise its mean rate of exceedance. The worldwide prior makes up for that by
lying this much above the worldwide mean, and so does the shape that is borrowed in its place."""


def pooled_parameters(
    own: GaugeParameters, record: RecordSummary, neighbours: Sequence[RecordSummary]
) -> GaugeParameters:
    """Return a gauge's `own` parameters with the L-CV and shape moved towards its neighbours'."""
    grid_minutes = record.grid_minutes
    sites = [own, *(gauge_parameters(gauge, own.prior_shape) for gauge in neighbours)]
    correlation = _mean_correlation([record, *neighbours])
    correlation = smooth_over_durations(correlation, grid_minutes).clip(0)
    borrowed_years, l_cv_factor = _pool_l_cv(sites, correlation, grid_minutes)
    shape_years, shape, storm_shape = _pool_shape(sites, correlation, grid_minutes)
    return replace(
        own,
        shape=shape,
        storm_shape=storm_shape,
        shape_years=shape_years,
        borrowed_years=borrowed_years,
        l_cv_factor=l_cv_factor,
    )


def _borrowed_years(
    years: FloatArray, error_correlation: FloatArray, heterogeneity: FloatArray | float
) -> FloatArray:
    """Return the extra years b that m neighbours are worth at the first gauge of `years`.

    independent = (all gauges' years) / (1 + m * error_correlation) - (the first gauge's years)
    1 / b = 1 / independent + heterogeneity * (1 + 1 / m)

    `heterogeneity` is the variance of the true values between gauges, over the sampling variance
    from one year.
    """
    neighbours = years.size - 1
    independent = (years.sum() / (1 + neighbours * error_correlation) - years[0]).clip(0)
    return np.asarray(independent / (1 + independent * heterogeneity * (1 + 1 / neighbours)))


def _pool_l_cv(
    sites: Sequence[GaugeParameters], correlation: FloatArray, grid_minutes: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Return the years that the first site borrows for its L-CV, and the factor on its L-CV."""
    years = np.array([site.years for site in sites])
    prior = np.full(grid_minutes.size, sites[0].prior_shape)
    moments = np.array([blended_l_moments(site.sample, site.storm_weight, prior) for site in sites])
    log_l_cv = np.log(moments[:, 1] / moments[:, 0])
    # Errors in the L-CV correlate about as the square of the data's correlation.
    shared = correlation**2
    sampling = (1 - shared) * np.mean(_LOG_L_CV_VARIANCE / years)
    scatter = smooth_over_durations(log_l_cv.var(axis=0, ddof=1), grid_minutes)
    heterogeneity = np.maximum(scatter - sampling, _MIN_HETEROGENEITY**2)
    borrowed = _borrowed_years(years, shared, heterogeneity / _LOG_L_CV_VARIANCE)
    regional = np.average(log_l_cv[1:], axis=0, weights=years[1:])
    return borrowed, np.exp(borrowed / (years[0] + borrowed) * (regional - log_l_cv[0]))


def _pool_shape(
    sites: Sequence[GaugeParameters], correlation: FloatArray, grid_minutes: IntArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the years N that the pool is worth for the shape, its shape, and its storms' shape.

    The shape is estimated as from one record of N years. A mean of short records keeps their bias,
    so each is first corrected to that length. Neighbours that add no years change nothing.
    """
    years = np.array([site.years for site in sites])
    scatter = smooth_over_durations(np.var([s.shape for s in sites], axis=0, ddof=1), grid_minutes)
    heterogeneity = np.maximum(scatter - np.mean(_SHAPE_VARIANCE / years), _SHAPE_HETEROGENEITY**2)
    # The shape turns on the few largest storms. If gauges share whole storms, its errors correlate
    # as strongly as their maxima do.
    borrowed = _borrowed_years(years, correlation, heterogeneity / _SHAPE_VARIANCE)
    pool_years = years[0] + borrowed
    borrowed_share = borrowed / pool_years
    weights = np.vstack([1 - borrowed_share, np.outer(years[1:] / years[1:].sum(), borrowed_share)])

    def pooled(values: Sequence[FloatArray] | FloatArray) -> FloatArray:
        return np.asarray((weights * values).sum(axis=0))

    by_maxima = pooled([shape_from_maxima(site.sample) for site in sites])
    by_storms = pooled([shape_from_storms(site.sample) for site in sites])
    shortness = pooled((1 / years[:, None] - 1 / pool_years).clip(0))
    maxima_bias, storms_bias = short_record_bias(smooth_over_durations(by_maxima, grid_minutes))
    by_maxima, by_storms = by_maxima - shortness * maxima_bias, by_storms - shortness * storms_bias

    # The storms lose weight as in a longer record, but half as fast, since the maxima of a pool are
    # also those of a few decades.
    longer = np.maximum(years[:, None], pool_years / 2)
    fading = (STORM_WEIGHT_YEARS + years[:, None]) / (STORM_WEIGHT_YEARS + longer)
    storm_weight = pooled(fading * [site.storm_weight for site in sites])
    blend = by_maxima + storm_weight * (by_storms - by_maxima)
    # The shape falls with duration. A pool has the data to follow that slope.
    level = smooth_over_durations(blend, grid_minutes)
    sloping = smooth_over_durations(blend, grid_minutes, keep_slope=True)
    shape = level + borrowed_share * (sloping - level + _SHAPE_ALLOWANCE)
    return pool_years, shape.clip(*SHAPE_LIMITS), by_storms


def short_record_bias(shape: FloatArray) -> tuple[FloatArray, float]:
    """Return n times the bias of a shape from n years, by the maxima and by the storms.

    They are -(0.47 + 2.4 shape) and -0.2, which were fitted to simulated Poisson-Pareto records of
    10 to 40 years, with shapes from -0.05 to 0.3.
    """
    return -(0.47 + 2.4 * shape.clip(-0.05, 0.3)), -0.2


def _mean_correlation(records: Sequence[RecordSummary]) -> FloatArray:
    """Return the mean rank correlation of annual maxima over all pairs of gauges.

    A year that only one gauge of a pair has adds nothing to their correlation.
    """
    calendar = np.unique(np.concatenate([record.years for record in records]))
    total = np.zeros((calendar.size, records[0].grid_minutes.size))
    for record in records:
        ranks = scipy.stats.rankdata(record.maxima_mm, axis=0) - (record.years.size + 1) / 2
        total[np.searchsorted(calendar, record.years)] += ranks / np.linalg.norm(ranks, axis=0)
    return np.asarray(((total**2).sum(axis=0) - len(records)) / (len(records) * (len(records) - 1)))
