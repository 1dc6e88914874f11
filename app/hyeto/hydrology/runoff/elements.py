"""Hillslope planes and channels, and Manning's law for each."""

from abc import abstractmethod
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.runoff.losses import Loss

Name = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$")]


class Element(Value):
    name: Name
    drains_to: Name | None = None
    """The name of the next element. The outlet alone has none."""
    length_m: Annotated[float, Field(ge=1, le=500_000)]
    """In the direction of flow."""
    slope_m_per_m: Annotated[float, Field(ge=1e-5, le=2)]
    manning_n: Annotated[float, Field(ge=0.005, le=2)]
    """In SI units."""

    @abstractmethod
    def depth_m(self, wetted_m2: FloatArray) -> FloatArray:
        """Of the water, at these areas of its cross-section."""

    @abstractmethod
    def perimeter_m(self, wetted_m2: FloatArray) -> FloatArray:
        """The wetted perimeter."""

    def flow_m3_per_s(self, wetted_m2: FloatArray) -> FloatArray:
        """Manning's law: Q = A R^(2/3) S^(1/2) / n."""
        radius_m = wetted_m2 / np.maximum(self.perimeter_m(wetted_m2), 1e-30)
        return np.asarray(
            wetted_m2 * radius_m ** (2 / 3) * self.slope_m_per_m**0.5 / self.manning_n
        )


class Plane(Element):
    """A rectangle of hillslope, down which the rain runs as a sheet."""

    width_m: Annotated[float, Field(ge=0.1, le=1_000_000)]
    """Across the flow: the plane's area over its length."""
    joins: Literal["side", "head"] = "side"
    """Evenly along a channel, or at its upper end. Another plane is always joined at its head."""
    loss: Loss | None = None
    """By default, the catchment's."""

    @property
    def area_m2(self) -> float:
        return self.length_m * self.width_m

    def depth_m(self, wetted_m2: FloatArray) -> FloatArray:
        return wetted_m2 / self.width_m

    def perimeter_m(self, wetted_m2: FloatArray) -> FloatArray:
        return np.full_like(wetted_m2, self.width_m)


class Channel(Element):
    """A prismatic reach that never overtops. It joins the next channel at that one's head."""

    bottom_width_m: Annotated[float, Field(ge=0, le=10_000)]
    side_slope_m_per_m: Annotated[float, Field(ge=0, le=100)] = 0
    """Metres across for each metre up. Zero is a rectangle."""

    def model_post_init(self, _: object) -> None:
        if self.bottom_width_m < 0.05 and self.side_slope_m_per_m < 0.1:
            raise Refusal(
                f"The channel {self.name!r} has next to no cross-section.",
                "Give it a bottom_width_m from 0.05, or a side_slope_m_per_m from 0.1.",
            )

    def depth_m(self, wetted_m2: FloatArray) -> FloatArray:
        bottom_m = self.bottom_width_m
        top_m = np.sqrt(bottom_m**2 + 4 * self.side_slope_m_per_m * wetted_m2)
        return np.asarray(2 * wetted_m2 / np.maximum(bottom_m + top_m, 1e-30))

    def perimeter_m(self, wetted_m2: FloatArray) -> FloatArray:
        banks_m = 2 * self.depth_m(wetted_m2) * np.hypot(1, self.side_slope_m_per_m)
        return np.asarray(self.bottom_width_m + banks_m)
