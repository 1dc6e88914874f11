"""A catchment: the planes and channels that drain to one outlet."""

from abc import abstractmethod
from collections import Counter
from difflib import get_close_matches
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.runoff.losses import Loss

Name = Annotated[str, Field(min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$")]


class Element(Value):
    """A plane or a channel."""

    name: Name
    """The name by which other elements refer to this one."""
    drains_to: Name | None = None
    """The name of the next element. The outlet alone has none."""
    length_m: Annotated[float, Field(ge=1, le=500_000)]
    """The length is measured in the direction of flow."""
    slope_m_per_m: Annotated[float, Field(ge=1e-5, le=2)]
    """The fall for each metre in the direction of flow."""
    manning_n: Annotated[float, Field(ge=0.005, le=2)]
    """Manning's roughness coefficient, in SI units."""

    @abstractmethod
    def depth_m(self, wetted_m2: FloatArray) -> FloatArray:
        """Return the depth of the water, in m, at these wetted areas of the cross-section."""

    @abstractmethod
    def perimeter_m(self, wetted_m2: FloatArray) -> FloatArray:
        """Return the wetted perimeter, in m, at these wetted areas of the cross-section."""

    def flow_m3_per_s(self, wetted_m2: FloatArray) -> FloatArray:
        """Return the flow, in m3/s, by Manning's equation: Q = A R^(2/3) S^(1/2) / n.

        A is the wetted area, R is A over the wetted perimeter, and S is the bed slope.
        """
        radius_m = wetted_m2 / np.maximum(self.perimeter_m(wetted_m2), 1e-30)
        return np.asarray(
            wetted_m2 * radius_m ** (2 / 3) * self.slope_m_per_m**0.5 / self.manning_n
        )


class Plane(Element):
    """A rectangle of hillslope, down which the rain runs as a sheet."""

    width_m: Annotated[float, Field(ge=0.1, le=1_000_000)]
    """The width is measured across the flow. It is the plane's area divided by its length."""
    joins: Literal["side", "head"] = "side"
    """The outflow enters a channel evenly along its side, or at its head (its upper end).

    It always enters another plane at the head.
    """
    loss: Loss | None = None
    """By default the plane has the catchment's loss."""

    @property
    def area_m2(self) -> float:
        """The area of the plane, in m2."""
        return self.length_m * self.width_m

    def depth_m(self, wetted_m2: FloatArray) -> FloatArray:
        """Return the depth of the sheet, in m: h = A / width."""
        return wetted_m2 / self.width_m

    def perimeter_m(self, wetted_m2: FloatArray) -> FloatArray:
        """Return the wetted perimeter, in m, which for a sheet is the width."""
        return np.full_like(wetted_m2, self.width_m)


class Channel(Element):
    """A reach with a constant trapezoidal section, which never overtops its banks.

    It joins the next channel at that channel's head.
    """

    bottom_width_m: Annotated[float, Field(ge=0, le=10_000)]
    """The width of the channel's bed."""
    side_slope_m_per_m: Annotated[float, Field(ge=0, le=100)] = 0
    """The banks go this many metres across for each metre up. Zero gives a rectangle."""

    def model_post_init(self, _: object) -> None:
        if self.bottom_width_m < 0.05 and self.side_slope_m_per_m < 0.1:
            raise Refusal(
                f"The channel {self.name!r} has next to no cross-section.",
                "Give it a bottom_width_m from 0.05, or a side_slope_m_per_m from 0.1.",
            )

    def depth_m(self, wetted_m2: FloatArray) -> FloatArray:
        """Return the depth h, in m, from A = (b + z h) h, with bottom width b and side slope z."""
        bottom_m = self.bottom_width_m
        top_m = np.sqrt(bottom_m**2 + 4 * self.side_slope_m_per_m * wetted_m2)
        return np.asarray(2 * wetted_m2 / np.maximum(bottom_m + top_m, 1e-30))

    def perimeter_m(self, wetted_m2: FloatArray) -> FloatArray:
        """Return the wetted perimeter, in m: P = b + 2 h sqrt(1 + z^2)."""
        banks_m = 2 * self.depth_m(wetted_m2) * np.hypot(1, self.side_slope_m_per_m)
        return np.asarray(self.bottom_width_m + banks_m)


class Catchment(Value):
    """Planes and channels that drain to one outlet.

    The same rain falls on every plane, and none falls on the channels.
    """

    planes: Annotated[list[Plane], Field(min_length=1, max_length=100)]
    """The surfaces on which the rain falls."""
    channels: list[Channel] = Field(default_factory=list, max_length=100)
    """The channels into which the planes drain."""
    loss: Loss = Loss()
    """This loss applies to every plane that has none of its own. Design storms may bring a loss
    that takes its place: see `use_storm_losses`."""

    def model_post_init(self, _: object) -> None:
        self._check_links()
        self.downstream_order()
        self._check_ends()

    @property
    def elements(self) -> list[Element]:
        """The planes, followed by the channels."""
        return [*self.planes, *self.channels]

    @property
    def area_m2(self) -> float:
        """The total area of the planes, in m2."""
        return sum(plane.area_m2 for plane in self.planes)

    def downstream_order(self) -> list[Element]:
        """Return the elements, each before the one that it drains to. Refuse a circular path."""
        below = {element.name: element.drains_to for element in self.elements}

        def path_length(start: Element) -> int:
            path = [start.name]
            while name := below[path[-1]]:
                if name in path:
                    loop = " -> ".join(map(repr, [*path[path.index(name) :], name]))
                    raise Refusal(
                        f"The water runs in a circle: {loop}.",
                        "Change one drains_to, so that every element leads to the outlet.",
                    )
                path.append(name)
            return len(path)

        return sorted(self.elements, key=path_length, reverse=True)

    def _check_links(self) -> None:
        names = Counter(element.name for element in self.elements)
        [(name, count)] = names.most_common(1)
        if count > 1:
            raise Refusal(f"{count} elements are named {name!r}.", "Give each a name of its own.")
        for element in self.elements:
            if (target := element.drains_to) and target not in names:
                similar = get_close_matches(target, names.keys() - {element.name}, n=1)
                raise Refusal(
                    f"{element.name!r} drains to {target!r}, but no element has that name.",
                    f"Did you mean {similar[0]!r}?"
                    if similar
                    else "Name a plane or a channel, or leave drains_to out for the outlet.",
                )
        planes = {plane.name for plane in self.planes}
        for channel in self.channels:
            if channel.drains_to in planes:
                raise Refusal(
                    f"The channel {channel.name!r} drains to the plane {channel.drains_to!r}.",
                    "Let it drain to a channel, or make it the outlet.",
                )

    def _check_ends(self) -> None:
        outlets = [repr(element.name) for element in self.elements if element.drains_to is None]
        if len(outlets) > 1:
            raise Refusal(
                f"The catchment has {len(outlets)} outlets: {', '.join(outlets)}.",
                "Give drains_to for all but one.",
            )
        fed = {element.drains_to for element in self.elements}
        for channel in self.channels:
            if channel.name not in fed:
                raise Refusal(
                    f"Nothing drains to the channel {channel.name!r}.",
                    "Let a plane drain to it, or remove it.",
                )
