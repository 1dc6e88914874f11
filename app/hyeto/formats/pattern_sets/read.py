"""Recognising a file of patterns from its content."""

from hyeto.core.errors import Refusal
from hyeto.formats.pattern_sets import arr, atlas14, data_hub
from hyeto.formats.pattern_sets.lines import read_lines
from hyeto.hydrology.design_storms.published import PatternFile

MAX_PATTERNS = 20_000
"""Each use of a set loads all its patterns. One of ARR's regions has under 1,000."""
_READERS = [
    (data_hub.is_start, data_hub.read_data_hub),
    (arr.is_header, arr.read_increments),
    (atlas14.is_header, atlas14.read_distributions),
]
"""A Data Hub file comes first, because it may hold ARR's increments."""


def read_pattern_file(content: bytes) -> PatternFile:
    """Read ARR's increments, an ARR Data Hub file or Atlas 14's temporal distributions."""
    lines = read_lines(content)
    for recognises, read in _READERS:
        if any(map(recognises, lines)):
            return _within_limit(read(lines))
    start = f"It begins with {','.join(lines[0].cells)[:60]!r}." if lines else "It is empty."
    raise Refusal(
        f"The file is not a set of temporal patterns that is known here. {start}",
        "Send ARR's Increments.csv, the ARR Data Hub's text file or an Atlas 14 temporal "
        "distribution. Post any other curve as a design storm's mass_curve.",
    )


def _within_limit(file: PatternFile) -> PatternFile:
    if (count := len(file.patterns)) > MAX_PATTERNS:
        raise Refusal(
            f"The file has {count:,} patterns, and a set may have {MAX_PATTERNS:,}.",
            "Send the patterns of one region at a time.",
        )
    return file
