"""What every frequency method gives."""

from dataclasses import dataclass, field

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.laws import DistributionFit


class Interval(Value):
    confidence: float
    method: str
    covers: str
    """Which uncertainty is inside the bounds, and which is not."""


@dataclass(frozen=True)
class Estimate:
    """Depths and their bounds as [duration][period], at durations of whole steps."""

    depth_mm: FloatArray
    lower_mm: FloatArray
    upper_mm: FloatArray
    interval: Interval
    distribution: str
    ranking: list[DistributionFit] = field(default_factory=list)
    gev_shape: list[float] | None = None
    borrowed_years: list[float] | None = None
    warnings: list[ResultWarning] = field(default_factory=list)
