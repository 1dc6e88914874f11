"""What every frequency method gives."""

from dataclasses import dataclass, field

from hyeto.hydrology.frequency.laws import LawFit
from hyeto.hydrology.values import Caution, FloatArray, Value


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
    ranking: list[LawFit] = field(default_factory=list)
    gev_shape: list[float] | None = None
    borrowed_years: list[float] | None = None
    cautions: list[Caution] = field(default_factory=list)
