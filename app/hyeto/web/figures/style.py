"""Colours that stay apart under the common kinds of colour blindness, and matplotlib's settings."""

from typing import Any

INK = "#1c2733"
GREY = "#66727f"
PALE = "#cfd6dd"

# Okabe and Ito's palette.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
SKY = "#56b4e9"
PINK = "#cc79a7"
_COLOURS = [BLUE, ORANGE, GREEN, PINK, SKY, RED, INK]
_MARKERS = "osD^vPX*"

PIXELS_PER_INCH = 96

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.06,
    "grid.color": "#e8ecf0",
    "grid.linewidth": 0.7,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.4,
    "legend.handlelength": 1.6,
    "svg.fonttype": "none",
    "svg.hashsalt": "hyeto",
}


def category(number: int) -> dict[str, Any]:
    """A colour with a marker of its own, so that a grey print tells the lines apart too."""
    return {"color": _COLOURS[number % len(_COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}


def ordered(count: int) -> list[tuple[float, float, float, float]]:
    """Return colours from light to dark, for things that have an order."""
    from matplotlib import colormaps

    return [colormaps["viridis"](0.8 * (1 - (n + 1) / count) + 0.05) for n in range(count)]
