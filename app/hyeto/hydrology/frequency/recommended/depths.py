"""Depths and bounds by the recommended method."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.distributions import gev_growth, rank_distributions
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.inputs import MethodInputs
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.frequency.recommended import summary
from hyeto.hydrology.frequency.recommended.heavy_tail import heavy_tail_warnings
from hyeto.hydrology.frequency.recommended.parameters import (
    WORLDWIDE_SHAPE,
    blended_l_moments,
    gauge_parameters,
)
from hyeto.hydrology.frequency.recommended.pooling import pooled_parameters
from hyeto.hydrology.frequency.recommended.uncertainty import bootstrap_parameters
from hyeto.hydrology.frequency.regional import describe_pooling, pooling_warnings
from hyeto.hydrology.frequency.table import fixed_interval_factors, interpolate_depths
from hyeto.hydrology.windows import coarsen

COVERS = (
    "Sampling error and the uncertainty of all fitted parameters, the tail's shape among them. "
    "It leaves out errors of the gauge and a changing climate."
)


def _read_neighbours(
    inputs: MethodInputs,
) -> tuple[dict[str, AnnualMaxima], list[summary.RecordSummary]]:
    """Return the annual maxima of every pooled gauge by id, and the neighbours' summaries."""
    sources, month = inputs.sources, inputs.options.year_start_month
    share = inputs.options.min_observed_share
    region, neighbours = {sources.gauge_id: inputs.maxima}, []
    for gauge_id, finer in sources.neighbours:
        series = coarsen(finer, sources.step_minutes // finer.step_minutes)
        try:
            region[gauge_id] = annual_maxima(series, inputs.durations_minutes, month, share)
            region[gauge_id].require_years(summary.MIN_YEARS, "recommended")
            neighbours.append(summary.summarise(series, month, share))
        except Refusal as refusal:
            cause = f"Gauge {gauge_id} cannot be pooled. {refusal.cause}"
            raise Refusal(cause, "Leave it out.", field="pool_gauge_ids") from None
    return region, neighbours


def estimate_recommended(inputs: MethodInputs) -> Estimate:
    """Estimate depths in mm by the recommended method. The depths do not depend on the seed.

    depth = mean + L-scale * gev_growth(shape, p)
    """
    durations, p, options = inputs.durations_minutes, inputs.p, inputs.options
    region, neighbours = _read_neighbours(inputs)
    record = summary.summarise(inputs.series, options.year_start_month, options.min_observed_share)
    prior_shape = WORLDWIDE_SHAPE if options.prior_shape is None else options.prior_shape
    parameters = gauge_parameters(record, prior_shape, inputs.sources.real_years)
    if neighbours:
        parameters = pooled_parameters(parameters, record, neighbours)
    grid_minutes = record.grid_minutes.tolist()
    # Depths are put in order on the whole grid, with the fixed-interval correction, so that none
    # depends on which durations were requested. The correction is then removed for `build_table`.
    grid_factors, table_factors = (
        fixed_interval_factors(
            minutes, grid_minutes[0], corrected=options.fixed_interval_correction
        )
        for minutes in (grid_minutes, durations)
    )

    def depths(mean: FloatArray, l_scale: FloatArray, shape: FloatArray) -> FloatArray:
        quantiles = mean[..., None] + l_scale[..., None] * gev_growth(shape[..., None], p)
        return np.maximum.accumulate(quantiles.clip(0) * grid_factors[:, None], axis=-2)

    def table_depths(grid_mm: FloatArray) -> FloatArray:
        return np.asarray(
            interpolate_depths(grid_mm, grid_minutes, durations) / table_factors[:, None]
        )

    def at_durations(values: FloatArray) -> FloatArray:
        return np.asarray(np.interp(np.log(durations), np.log(grid_minutes), values))

    shape = parameters.design_shape
    mean, l_scale = blended_l_moments(record.sample, parameters.storm_weight, shape)
    depth_mm = table_depths(depths(mean, l_scale * parameters.l_cv_factor, shape))
    confidence = options.confidence
    if not inputs.with_bounds:
        interval = Interval(confidence=confidence, method="none", covers="Nothing.")
        return Estimate(depth_mm, depth_mm, depth_mm, interval, distribution="gev")

    replicates = depths(*bootstrap_parameters(parameters, inputs.rng))
    bounds = np.quantile(replicates, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
    lower_mm, upper_mm = map(table_depths, bounds)
    warnings, pooling = record.cap_warnings(durations), None
    warnings += heavy_tail_warnings(parameters, record.grid_minutes, durations)
    if neighbours:
        borrowed_years = at_durations(parameters.borrowed_years).tolist()
        borrowed_for_shape = at_durations(parameters.shape_years - parameters.years).tolist()
        pooling = describe_pooling(region, borrowed_years, borrowed_for_shape, inputs.rng)
        warnings += pooling_warnings(pooling)
    return Estimate(
        depth_mm,
        lower_mm,
        upper_mm,
        Interval(confidence=confidence, method="parametric_bootstrap", covers=COVERS),
        distribution="gev",
        gev_shape=at_durations(shape).tolist(),
        ranking=rank_distributions(inputs.maxima.depth_mm.T),
        pooling=pooling,
        warnings=warnings,
    )
