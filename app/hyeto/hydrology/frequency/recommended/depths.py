"""Depths and bounds by the recommended method."""

from collections.abc import Sequence

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.laws import gev_growth
from hyeto.hydrology.frequency.recommended.evidence import (
    PRIOR_SHAPE,
    blended_l_moments,
    evidence_of,
)
from hyeto.hydrology.frequency.recommended.pooling import pooled_evidence
from hyeto.hydrology.frequency.recommended.summary import LADDER_MINUTES, SPIKE_RATIO, RecordSummary
from hyeto.hydrology.frequency.recommended.uncertainty import plausible_parameters
from hyeto.hydrology.frequency.table import fixed_interval_factors, interpolate_depths

COVERS = (
    "Sampling error and the uncertainty of all fitted parameters, the tail's shape among them. "
    "It leaves out errors of the gauge and a changing climate."
)

_HALF_WEIGHT_YEARS = 50
"""The record's length at which the gauge's own shape weighs as much as the prior."""
_HEAVY_SHAPE_GAP = 0.1


def check_durations(durations_minutes: list[int]) -> None:
    if max(durations_minutes) > LADDER_MINUTES[-1]:
        raise Refusal(
            f"The recommended method ends at {spell_duration(LADDER_MINUTES[-1])}.",
            "Use the annual_maxima method for longer durations.",
            field="durations_minutes",
        )


def estimate_recommended(
    record: RecordSummary,
    durations_minutes: list[int],
    p: FloatArray,
    *,
    neighbours: Sequence[RecordSummary],
    confidence: float,
    corrected: bool,
    rng: np.random.Generator,
) -> Estimate:
    """Only the bounds depend on `rng`.

    The fixed-interval correction is left to the table. `corrected` says whether it will be made,
    so that order is restored on the whole ladder, whichever durations were asked for.
    """
    evidence = pooled_evidence(record, neighbours) if neighbours else evidence_of(record)
    ladder = record.ladder_minutes.tolist()
    on_ladder, on_table = (
        fixed_interval_factors(each, ladder[0])[:, None] ** corrected
        for each in (ladder, durations_minutes)
    )

    def depths(mean: FloatArray, l_scale: FloatArray, shape: FloatArray) -> FloatArray:
        quantiles = mean[..., None] + l_scale[..., None] * gev_growth(shape[..., None], p)
        return np.maximum.accumulate(quantiles.clip(0) * on_ladder, axis=-2)

    def at_durations(values: FloatArray) -> FloatArray:
        return np.asarray(np.interp(np.log(durations_minutes), np.log(ladder), values))

    # Squared, because the shape of a short record is biased as well as noisy. Neighbours with
    # records as short share that bias, so their years do not count here.
    years = record.sample.years
    own_weight = years**2 / (years**2 + _HALF_WEIGHT_YEARS**2)
    shape = PRIOR_SHAPE + own_weight * (evidence.shape - PRIOR_SHAPE)
    mean, l_scale = blended_l_moments(record.sample, evidence.storm_weight, shape)
    plausible = depths(*plausible_parameters(evidence, rng))
    lower, upper = np.quantile(plausible, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
    depth_mm, lower_mm, upper_mm = (
        interpolate_depths(grid, ladder, durations_minutes) / on_table
        for grid in (depths(mean, l_scale * evidence.l_cv_factor, shape), lower, upper)
    )
    doubts = {
        "storm_capped": (
            at_durations(record.capped.astype(float)) > 0,
            f"a storm is over {SPIKE_RATIO:g} times the third largest, and was counted as only "
            "that. If it is real, the table is too low.",
        ),
        "heavy_tail": (
            at_durations(evidence.shape - shape) > _HEAVY_SHAPE_GAP,
            "the record suggests a much heavier tail than is usual, but is too short to prove it. "
            "If so, rare depths lie near the upper bound or above it.",
        ),
    }
    warnings = []
    for code, (rows, text) in doubts.items():
        if durations := tuple(np.array(durations_minutes)[rows].tolist()):
            message = f"At {', '.join(map(spell_duration, durations))} {text}"
            warnings.append(ResultWarning(code=code, message=message, durations_minutes=durations))
    return Estimate(
        depth_mm,
        lower_mm,
        upper_mm,
        Interval(confidence=confidence, method="parametric_bootstrap", covers=COVERS),
        distribution="gev",
        gev_shape=at_durations(shape).tolist(),
        borrowed_years=at_durations(evidence.borrowed_years).tolist() if neighbours else None,
        warnings=warnings,
    )
