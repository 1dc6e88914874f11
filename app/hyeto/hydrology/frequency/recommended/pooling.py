"""Index-flood pooling: the mean stays the gauge's own, while L-CV and shape are shared."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.stats import rankdata

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.recommended.evidence import (
    PRIOR_SHAPE,
    Evidence,
    blended_l_moments,
    evidence_of,
    smooth,
)
from hyeto.hydrology.frequency.recommended.summary import RecordSummary

_LOG_L_CV_VARIANCE = 0.15
"""The sampling variance of a gauge's log L-CV, times its years: 0.11 to 0.18 in simulation."""
_MIN_HETEROGENEITY = 0.05
"""However alike they look, a region's gauges are taken to differ by this much in log L-CV."""


def pooled_evidence(record: RecordSummary, neighbours: Sequence[RecordSummary]) -> Evidence:
    """Neighbours count as extra years: fewer if they see the same storms, or differ in L-CV."""
    ladder = record.ladder_minutes
    sites = [evidence_of(each) for each in (record, *neighbours)]
    years = np.array([site.sample.years for site in sites])
    prior = np.full(ladder.size, PRIOR_SHAPE)
    moments = np.array([blended_l_moments(site.sample, site.storm_weight, prior) for site in sites])
    log_l_cv = np.log(moments[:, 1] / moments[:, 0])

    # Errors in L-moment ratios correlate about as the square of the data's correlation.
    shared = smooth(_mean_correlation([record, *neighbours]), ladder).clip(0) ** 2
    sampling = (1 - shared) * np.mean(_LOG_L_CV_VARIANCE / years)
    scatter = smooth(log_l_cv.var(axis=0, ddof=1), ladder)
    heterogeneity = np.maximum(scatter - sampling, _MIN_HETEROGENEITY**2)
    independent_years = (years.sum() / (1 + len(neighbours) * shared) - years[0]).clip(0)
    misfit = heterogeneity * (1 + 1 / len(neighbours)) / _LOG_L_CV_VARIANCE
    borrowed = independent_years / (1 + independent_years * misfit)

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
    """Rank correlation of annual maxima, over all pairs of gauges. Unshared years count as zero."""
    calendar = np.unique(np.concatenate([record.years for record in records]))
    total = np.zeros((calendar.size, records[0].ladder_minutes.size))
    for record in records:
        ranks = rankdata(record.maxima_mm, axis=0) - (record.years.size + 1) / 2
        total[np.searchsorted(calendar, record.years)] += ranks / np.linalg.norm(ranks, axis=0)
    return np.asarray(((total**2).sum(axis=0) - len(records)) / (len(records) * (len(records) - 1)))
