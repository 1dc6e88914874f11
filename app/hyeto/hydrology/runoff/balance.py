"""Where the rain went."""

from collections.abc import Iterable
from typing import Self

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray


class MassBalance(Value):
    """Summed over all the rain that was routed."""

    rain_m3: float
    loss_m3: float
    outflow_m3: float
    stored_m3: float
    """Still on the planes and in the channels when the routing stopped."""
    error_percent: float
    """The water that is unaccounted for, as a share of the excess rain."""

    @classmethod
    def of(cls, volumes_m3: Iterable[FloatArray]) -> Self:
        """From rows of rain, excess rain, outflow and storage."""
        rain, excess, outflow, stored = np.sum(list(volumes_m3), axis=0)
        return cls(
            rain_m3=rain,
            loss_m3=max(rain - excess, 0),
            outflow_m3=outflow,
            stored_m3=stored,
            error_percent=100 * (excess - outflow - stored) / excess if excess else 0,
        )
