from dataclasses import dataclass

from hyeto.plots.render import Drawing


@dataclass(frozen=True)
class View:
    """One way to see a result. Bulky data is read only when it is drawn."""

    title: str
    draw: Drawing
    caption: str = ""
    """How to read it."""


Views = dict[str, View]
