"""A catchment: planes and channels that drain through a tree to one outlet."""

from collections import Counter
from difflib import get_close_matches
from typing import Annotated

from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.runoff.elements import Channel, Element, Plane
from hyeto.hydrology.runoff.losses import Loss


class Catchment(Value):
    """The same rain falls on every plane, and none on the channels."""

    planes: Annotated[list[Plane], Field(min_length=1, max_length=100)]
    channels: list[Channel] = Field(default_factory=list, max_length=100)
    loss: Loss = Loss()
    """Of every plane that has none of its own."""

    def model_post_init(self, _: object) -> None:
        self._check_links()
        self.downstream_order()
        self._check_ends()

    @property
    def elements(self) -> list[Element]:
        return [*self.planes, *self.channels]

    @property
    def area_m2(self) -> float:
        return sum(plane.area_m2 for plane in self.planes)

    def downstream_order(self) -> list[Element]:
        """Each element comes before the one that it drains to, so the outlet is last."""
        below = {each.name: each.drains_to for each in self.elements}

        def distance(element: Element) -> int:
            path = [element.name]
            while name := below[path[-1]]:
                if name in path:
                    loop = " -> ".join(map(repr, [*path[path.index(name) :], name]))
                    raise Refusal(
                        f"The water runs in a circle: {loop}.",
                        "Change one drains_to, so that every element leads to the outlet.",
                    )
                path.append(name)
            return len(path)

        return sorted(self.elements, key=distance, reverse=True)

    def _check_links(self) -> None:
        names = Counter(each.name for each in self.elements)
        [(commonest, count)] = names.most_common(1)
        if count > 1:
            raise Refusal(
                f"{count} elements are named {commonest!r}.", "Give each a name of its own."
            )
        for each in self.elements:
            if each.drains_to and each.drains_to not in names:
                near = get_close_matches(each.drains_to, names.keys() - {each.name}, n=1)
                raise Refusal(
                    f"{each.name!r} drains to {each.drains_to!r}, but no element has that name.",
                    f"Did you mean {near[0]!r}?"
                    if near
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
        outlets = [repr(each.name) for each in self.elements if each.drains_to is None]
        if len(outlets) > 1:
            raise Refusal(
                f"The catchment has {len(outlets)} outlets: {', '.join(outlets)}.",
                "Give drains_to for all but one.",
            )
        fed = {each.drains_to for each in self.elements}
        for channel in self.channels:
            if channel.name not in fed:
                raise Refusal(
                    f"Nothing drains to the channel {channel.name!r}.",
                    "Let a plane drain to it, or remove it.",
                )
