"""The water balance of a catchment: where the rain went."""

from typing import NamedTuple, Self

from hyeto.core.values import Value


class WaterVolumes(NamedTuple):
    """The volumes of water that entered, left and stayed in a catchment during routing."""

    rain_m3: float
    excess_m3: float
    outflow_m3: float
    stored_m3: float


class RainTotals(NamedTuple):
    """The depths of rain and of excess rain (rain less losses), averaged over a catchment."""

    rain_mm: float
    excess_mm: float


class MassBalance(Value):
    """The water balance, summed over all the rain that was routed."""

    rain_m3: float
    """The rain that fell on the planes."""
    loss_m3: float
    """The part of it that the losses took."""
    outflow_m3: float
    """The water that left through the outlet."""
    stored_m3: float
    """The water that was still on the planes and in the channels when the routing stopped."""
    error_percent: float
    """The water that is unaccounted for, as a percentage of the excess rain."""

    @classmethod
    def of(cls, volumes: WaterVolumes) -> Self:
        """Return the balance of these volumes: error = (excess - outflow - stored) / excess."""
        rain, excess, outflow, stored = volumes
        return cls(
            rain_m3=rain,
            loss_m3=max(rain - excess, 0),
            outflow_m3=outflow,
            stored_m3=stored,
            error_percent=100 * (excess - outflow - stored) / excess if excess else 0,
        )
