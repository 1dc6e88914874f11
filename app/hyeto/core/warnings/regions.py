"""Warnings about the tail of a table, and about pooling gauges."""

from hyeto.core.warnings.kind import Affects, WarningKind

HEAVY_TAIL = WarningKind(
    "heavy_tail",
    "check",
    "At {durations} the largest storms suggest a tail with a shape of {shape:.2f}, but the data "
    "are too few to prove it, and the table uses {used:.2f}. If the tail is that heavy, rare "
    "depths lie near the upper bound or above it.",
    "Give the region's shape as prior_shape, or request a DDF table that pools nearby gauges with "
    "pool_nearest or pool_gauge_ids. Until then, design with the upper bound.",
    Affects.RAIN,
)
HETEROGENEOUS_REGION = WarningKind(
    "heterogeneous_region",
    "check",
    "The gauges differ by more than chance at {durations}. Pooling them biases the table.",
    "Keep in pool_gauge_ids only the gauges whose climate and L-CV are like your gauge's.",
    Affects.RAIN,
)
DISCORDANT_GAUGE = WarningKind(
    "discordant_gauge",
    "check",
    "Gauge {gauge_id} differs from the others by more than chance at {durations}. Pooling unlike "
    "gauges biases the table.",
    "Check that gauge's record, or leave it out of the pool. If it is the table's own gauge, do "
    "not pool.",
    Affects.RAIN,
)
