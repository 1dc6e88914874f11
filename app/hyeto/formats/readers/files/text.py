"""Text in any usual encoding, as UTF-8 with one kind of line end."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO

from hyeto.core.errors import Refusal
from hyeto.formats.readers import limits
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.vocabulary import RAIN_IN_OTHER_SCRIPTS

HEAD_LINES = 1200
"""A layout is worked out from this many lines."""

_HEAD_BYTES = 2**20
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FULL_WIDTH = re.compile(rb"\xef\xbc([\x8d-\x9a])")
"""Digits and their marks, as East Asian keyboards type them."""
_CODE_PAGES = ("cp932", "gb18030", "cp950", "cp949", "euc_jp", "cp1251", "koi8_r", "cp1253")


@dataclass(frozen=True)
class Text:
    content: bytes

    @cached_property
    def head(self) -> list[str]:
        lines = self.content[:_HEAD_BYTES].decode(errors="replace").split("\n", HEAD_LINES)
        is_cut = len(lines) > HEAD_LINES or len(self.content) > _HEAD_BYTES
        return lines[:-1] if is_cut else lines

    @property
    def first_line(self) -> str:
        return next((line for line in self.head if line.strip()), "")

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line that is not blank, with its line number counted from 1."""
        for number, line in enumerate(BytesIO(self.content), 1):
            if not line.isspace():
                yield number, line.decode().rstrip("\n")

    def from_line(self, index: int) -> int:
        """Return the byte position at which a line of the head begins."""
        position = 0
        for _ in range(index):
            position = self.content.index(b"\n", position) + 1
        return position


def decode(content: bytes, report: Report) -> Text:
    encoding = report.options.encoding or _encoding_of(content)
    if encoding != "utf-8" or report.options.encoding:
        try:
            content = content.decode(encoding, "replace").encode(errors="replace")
        except (LookupError, ValueError):
            cause = f"There is no text encoding {encoding!r}."
            raise Refusal(cause, "Name one such as cp1252.", field="encoding") from None
        report.note(f"The text was read as {encoding}.")
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.endswith((b"\x00", b"\x1a")):
        content = content.rstrip(b"\x00\x1a")
    if b"\x00" in content[:4096] or content.startswith(b"%PDF"):
        raise Refusal(
            "The file is not text, a workbook, Parquet or an archive of one.",
            "Export it as CSV, and send that.",
        )
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not content.isascii():
        content = _FULL_WIDTH.sub(lambda found: bytes([found[1][0] - 0x60]), content)
    if len(content) > limits.MAX_ROWS:
        limits.require_rows(content.count(b"\n"))
    return Text(content)


def _encoding_of(content: bytes) -> str:
    """Guess the encoding. Digits are the same in all code pages, so the headings decide."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros):
            return encoding
    if content.isascii():
        return "utf-8"
    with suppress(UnicodeDecodeError):
        content.decode()
        return "utf-8"
    sample = content[:_HEAD_BYTES].decode(errors="replace")
    wide = sum(not letter.isascii() for letter in sample)
    if content.startswith(codecs.BOM_UTF8) or 4 * sample.count("\ufffd") < wide:
        return "utf-8-sig"  # With a few stray bytes.
    for encoding in _CODE_PAGES:
        if RAIN_IN_OTHER_SCRIPTS.search(content[:20_000].decode(encoding, "replace").lower()):
            return encoding
    return "cp1252"
