"""Figures, panels and legends that fit a given width."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING

from hyeto.web.figures.style import PIXELS_PER_INCH

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_PANELS = 12

_LETTER_PIXELS = 6.3
_LEGEND_KEY_PIXELS = 42
_LEGEND_ROW_PIXELS = 17


def blank(width: int, height: float) -> Figure:
    from matplotlib.figure import Figure

    size = width / PIXELS_PER_INCH, height / PIXELS_PER_INCH
    return Figure(size, dpi=PIXELS_PER_INCH, layout="constrained")


def single(width: int, x_label: str, y_label: str, shape: float = 0.52) -> tuple[Figure, Axes]:
    """`shape` is the height over the width."""
    figure = blank(width, min(max(shape * width, 260), 360))
    return figure, figure.add_subplot(xlabel=x_label, ylabel=y_label)


def panels(
    width: int,
    count: int,
    x_label: str = "",
    y_label: str = "",
    min_width: int = 215,
    group: int = 1,
) -> tuple[Figure, list[Axes]]:
    """Lay out panels in as many columns as fit, with rows as even as possible.

    Each `group` of panels that belong together stays on one row, if it fits.
    """
    max_columns = max(width // min_width, 1)
    group = group if group <= max_columns else 1
    rows = math.ceil(count / (max_columns - max_columns % group))
    columns = group * math.ceil(count / rows / group)
    figure = blank(width, rows * min(max(0.6 * width / columns, 180), 240) + 25)
    axes = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    for number, panel in enumerate(axes):
        panel.set_xlabel(x_label if number >= count - columns else "")
        panel.set_ylabel(y_label if number % columns == 0 else "")
    return figure, axes


def panel_title(axes: Axes, title: str) -> None:
    figure, grid = axes.get_figure(root=True), axes.get_gridspec()
    assert figure and grid
    letters = int((figure.bbox.width / grid.ncols - 45) / (1.25 * _LETTER_PIXELS))
    axes.set_title("\n".join(textwrap.wrap(title, max(letters, 12), max_lines=3, placeholder="…")))


def with_legend(figure: Figure) -> Figure:
    """Each label once, under the panels, where it hides nothing."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if not entries:
        return figure
    labels = list(entries)
    for rows in range(1, len(labels) + 1):
        columns = math.ceil(len(labels) / rows)
        longest = sorted(map(len, labels))[-columns:]
        if sum(longest) * _LETTER_PIXELS + columns * _LEGEND_KEY_PIXELS <= figure.bbox.width:
            break
    figure.legend(entries.values(), labels, loc="outside lower center", ncols=columns)
    grow(figure, rows * _LEGEND_ROW_PIXELS + 8)
    return figure


def grow(figure: Figure, pixels: float) -> None:
    figure.set_figheight(figure.get_figheight() + pixels / PIXELS_PER_INCH)


def panels_title(title: str, count: int) -> str:
    """Say in a title if not all of `count` panels are shown."""
    return f"{title}: the first {MAX_PANELS} of {count:,}" if count > MAX_PANELS else title
