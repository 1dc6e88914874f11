"""Nested storms, in which every duration around the peak has the table's depth."""

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.design_storms.depth_curve import BelowTable, DepthCurve
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target


def _steps_from_peak(steps: int, peak_position: float) -> IntArray:
    """Order the steps from the peak outwards, keeping the share `peak_position` before the peak."""
    added = np.arange(steps)
    before = np.ceil(peak_position * added - 0.5).astype(np.int64)
    goes_before = np.diff(before, prepend=0) > 0
    return np.asarray(before[-1] + np.where(goes_before, -before, added - before))


def alternating_block(
    curve: DepthCurve, target: Target, peak_position: float, below_table: BelowTable = "power_law"
) -> Hyetograph:
    """Return the storm whose blocks D(k step) - D((k - 1) step) lie alternately around the peak.

    D is the design depth at a duration. The blocks are placed in order of duration. Sorting them by
    size would break the nesting wherever D is not concave.
    """
    minutes = np.arange(target.steps + 1.0) * target.step_minutes
    blocks = np.empty(target.steps)
    blocks[_steps_from_peak(target.steps, peak_position)] = np.diff(
        curve.depths_mm(minutes, target, below_table)
    )
    return target.shaped("alternating block", blocks.clip(0))


def chicago(
    curve: DepthCurve, target: Target, peak_position: float, below_table: BelowTable = "power_law"
) -> Hyetograph:
    """Return Keifer and Chu's (1957) continuous storm, summed to steps.

    With the peak at the share r of the duration, r D(t / r) falls in the time t before the peak,
    and (1 - r) D(t / (1 - r)) in the time t after it. D is the design depth at a duration. The
    nested durations do not end on whole steps, so the steps between each two of the table's
    durations are then scaled to the table's increment.
    """
    order = _steps_from_peak(target.steps, peak_position)
    from_peak = (np.arange(target.steps + 1) - order[0] - peak_position) * target.step_minutes

    def limb(share: float, minutes: FloatArray) -> FloatArray:
        return share * curve.depths_mm(minutes.clip(0) / max(share, 1e-9), target, below_table)

    cumulative_mm = limb(1 - peak_position, from_peak) - limb(peak_position, -from_peak)
    outward = np.diff(cumulative_mm)[order].clip(1e-12)
    nested = np.array([0, *curve.nested_minutes(target)])
    edges = nested // target.step_minutes
    increments = np.diff(curve.depths_mm(nested.astype(float), target, below_table)).clip(0)
    outward *= np.repeat(increments / np.add.reduceat(outward, edges[:-1]), np.diff(edges))
    blocks = np.empty(target.steps)
    blocks[order] = outward
    return target.shaped("Chicago", blocks)
