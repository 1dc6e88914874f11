"""Warnings about the tail of a table, and about pooling gauges."""

from hyeto.core.warnings.kind import Affects, WarningKind

HEAVY_TAIL = WarningKind(
    "heavy_tail",
    "check",
    "At {durations} the record suggests a much heavier tail than usual, but is too short to prove "
    "it. If so, rare depths lie near the upper bound or above it.",
    "Consider the upper bound, or pool with nearby gauges.",
    Affects.RAIN,
)
HETEROGENEOUS_REGION = WarningKind(
    "heterogeneous_region",
    "check",
    "The gauges differ by more than chance at {durations}. Pooling them biases the table.",
    "Pool only gauges with a similar climate.",
    Affects.RAIN,
)
DISCORDANT_GAUGE = WarningKind(
    "discordant_gauge",
    "check",
    "Gauge {gauge_id} differs from the others by more than chance at {durations}. Pooling unlike "
    "gauges biases the table.",
    "Check its record, or leave it out.",
    Affects.RAIN,
)
