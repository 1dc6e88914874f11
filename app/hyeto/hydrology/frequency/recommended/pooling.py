"""Index-flood pooling: the mean stays the gauge's own, while L-CV and shape are shared."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.stats import rankdata

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.recommended.parameters import (
    PRIOR_SHAPE,
    GaugeParameters,
    blended_l_moments,
    gauge_parameters,
    smooth_over_durations,
)
from hyeto.hydrology.frequency.recommended.summary import RecordSummary

_LOG_L_CV_VARIANCE = 0.15
"""The sampling variance of a gauge's log L-CV, times its years: 0.11 to 0.18 in simulation."""
_MIN_HETEROGENEITY = 0.05
"""However alike they look, a region's gauges are taken to differ by this much in log L-CV."""


def pooled_parameters(
    record: RecordSummary, neighbours: Sequence[RecordSummary]
) -> GaugeParameters:
    """Return the gauge's parameters with its shape and L-CV moved towards those of its neighbours.

    The neighbours count as b extra years, and get the weight b / (n + b) against the gauge's n
    years. b is smaller if they record the same storms, or if they differ in L-CV.
    """
    grid_minutes = record.grid_minutes
    sites = [gauge_parameters(gauge) for gauge in (record, *neighbours)]
    years = np.array([site.sample.years for site in sites])
    prior = np.full(grid_minutes.size, PRIOR_SHAPE)
    moments = np.array([blended_l_moments(site.sample, site.storm_weight, prior) for site in sites])
    log_l_cv = np.log(moments[:, 1] / moments[:, 0])

    # Errors in L-moment ratios correlate about as the square of the data's correlation.
    shared = (
        smooth_over_durations(_mean_correlation([record, *neighbours]), grid_minutes).clip(0) ** 2
    )
    sampling = (1 - shared) * np.mean(_LOG_L_CV_VARIANCE / years)
    scatter = smooth_over_durations(log_l_cv.var(axis=0, ddof=1), grid_minutes)
    heterogeneity = np.maximum(scatter - sampling, _MIN_HETEROGENEITY**2)
    independent_years = (years.sum() / (1 + len(neighbours) * shared) - years[0]).clip(0)
    heterogeneity_penalty = heterogeneity * (1 + 1 / len(neighbours)) / _LOG_L_CV_VARIANCE
    borrowed = independent_years / (1 + independent_years * heterogeneity_penalty)

    own, weight = sites[0], borrowed / (years[0] + borrowed)
    regional_shape = np.average([site.shape for site in sites[1:]], axis=0, weights=years[1:])
    regional_log_l_cv = np.average(log_l_cv[1:], axis=0, weights=years[1:])
    return replace(
        own,
        shape=own.shape + weight * (regional_shape - own.shape),
        borrowed_years=borrowed,
        l_cv_factor=np.exp(weight * (regional_log_l_cv - log_l_cv[0])),
    )


def _mean_correlation(records: Sequence[RecordSummary]) -> FloatArray:
    """Return the mean rank correlation of annual maxima over all pairs of gauges.

    A year that only one gauge of a pair has adds nothing to their correlation.
    """
    calendar = np.unique(np.concatenate([record.years for record in records]))
    total = np.zeros((calendar.size, records[0].grid_minutes.size))
    for record in records:
        ranks = rankdata(record.maxima_mm, axis=0) - (record.years.size + 1) / 2
        total[np.searchsorted(calendar, record.years)] += ranks / np.linalg.norm(ranks, axis=0)
    return np.asarray(((total**2).sum(axis=0) - len(records)) / (len(records) * (len(records) - 1)))
