"""A figure as the bytes of a file."""

from __future__ import annotations

import io
import textwrap
import threading
import warnings
from typing import TYPE_CHECKING

from hyeto.feature import Drawing, ImageFormat
from hyeto.web.figures.layout import grow
from hyeto.web.figures.style import PIXELS_PER_INCH, SETTINGS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MEDIA_TYPES: dict[ImageFormat, str] = {"svg": "image/svg+xml", "png": "image/png"}

_PNG_SCALE = 2
_TITLE_LETTER_PIXELS = 8.4
_lock = threading.Lock()
"""matplotlib's settings and its caches of text belong to the whole process."""

# The viewer's fonts draw an SVG's text, so it does not matter there what ours lacks.
warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font", UserWarning)


def render(
    draw: Drawing, image_format: ImageFormat, width: int, title: str = "", subject: str = ""
) -> bytes:
    """The same drawing gives the same bytes. `subject` names the gauge, under the title."""
    from matplotlib import style
    from matplotlib.text import Text

    with _lock, style.context(["default", SETTINGS]):
        figure = draw(width)
        if title:
            _head(figure, [title, subject if image_format == "svg" or _has_glyphs(subject) else ""])
        for text in figure.findobj(Text):
            text.set_text(_printable(text.get_text()))
        # Left to savefig, the layout would cost a whole second drawing.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        file = io.BytesIO()
        unstamped = {"Date": None, "Creator": None} if image_format == "svg" else {"Software": None}
        scale = _PNG_SCALE if image_format == "png" else 1
        figure.savefig(file, format=image_format, dpi=scale * PIXELS_PER_INCH, metadata=unstamped)
    return file.getvalue()


def _head(figure: Figure, texts: list[str]) -> None:
    letters = int(figure.bbox.width / _TITLE_LETTER_PIXELS)
    lines = [
        line
        for text in texts
        for line in textwrap.wrap(text, letters, max_lines=2, placeholder="…")
    ]
    figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=10, fontweight="bold")
    grow(figure, 17 * len(lines) + 6)


def _has_glyphs(text: str) -> bool:
    from matplotlib.font_manager import findfont, get_font

    known = get_font(findfont("DejaVu Sans")).get_charmap()
    return all(ord(letter) in known for letter in text)


def _printable(text: str) -> str:
    """XML has no way to write a control character."""
    return "".join(char if char.isprintable() or char == "\n" else " " for char in text)
