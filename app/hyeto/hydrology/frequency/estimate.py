"""The result that every frequency method returns, before it is made into a table."""

from dataclasses import dataclass, field

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.distributions import DistributionFit
from hyeto.hydrology.frequency.regional import Pooling


class Interval(Value):
    """What the lower and upper bounds mean."""

    confidence: float
    """The confidence level, such as 0.9."""
    method: str
    """How the bounds were found."""
    covers: str
    """This says which uncertainty the bounds include, and which they leave out."""


@dataclass(frozen=True)
class Estimate:
    """Depths and their bounds, indexed [duration][period], before the fixed-interval correction."""

    depth_mm: FloatArray
    lower_mm: FloatArray
    upper_mm: FloatArray
    interval: Interval
    distribution: str
    ranking: list[DistributionFit] = field(default_factory=list)
    gev_shape: list[float] | None = None
    pooling: Pooling | None = None
    warnings: list[ResultWarning] = field(default_factory=list)
