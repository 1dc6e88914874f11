"""From a file's rows to a regular series."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from hyeto.formats.readers.reading import MM_PER_UNIT, Reading, ReadOptions
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.values import BoolArray, Caution, FloatArray, IntArray, Refusal

MOST_STEPS = 80_000_000
_MOST_DEPTH_MM = 5000


@dataclass(frozen=True)
class Rows:
    format: str
    seconds: IntArray
    """Since 1970."""
    values: FloatArray
    lines: IntArray

    def check(self, faulty: BoolArray, cause: str, remedy: str) -> None:
        if faulty.any():
            row = faulty.argmax()
            time = np.datetime64(int(self.seconds[row]), "s")
            refuse_line(self.lines[row], cause.format(time=time, value=self.values[row]), remedy)


def refuse_line(line: int, cause: str, remedy: str) -> NoReturn:
    raise Refusal(f"Line {line}: {cause}.", remedy)


def assemble(rows: Rows, options: ReadOptions) -> Reading:
    depth_mm = rows.values * MM_PER_UNIT[options.unit or "mm"] + 0.0
    impossible = (depth_mm < 0) | (depth_mm > _MOST_DEPTH_MM)
    rows.check(impossible, "{value:g} cannot be a depth", "Leave a missing depth empty.")
    rows.check(rows.seconds % 60 != 0, "{time} is not a whole minute", "Round the times.")
    minutes = rows.seconds // 60
    rises = np.diff(minutes, prepend=minutes[0] - 1)
    rows.check(rises <= 0, "{time} is not later than the row before", "Sort the rows by time.")
    if np.isnan(depth_mm).all():
        raise Refusal("Every depth in the file is missing.", "Send a file with depths.")
    step = options.step_minutes or _step(rises[1:])
    index, offset = np.divmod(minutes - minutes[0], step)
    rows.check(offset != 0, f"{{time}} is off the {step}-minute steps", "Set step_minutes.")
    if index[-1] >= MOST_STEPS:
        raise Refusal(
            f"The file spans over {MOST_STEPS:,} steps.", "Check its first and last times."
        )
    absent = options.absent or ("missing" if (depth_mm == 0).any() else "dry")
    values = np.full(index[-1] + 1, np.nan if absent == "missing" else 0.0)
    values[index] = depth_mm
    notes, cautions = [], []
    if unlisted := values.size - index.size:
        notes.append(f"{unlisted:,} steps have no row, and are {absent}.")
        if absent == "dry" and not options.absent:
            message = "The file lists no dry step, so steps without a row were taken for dry."
            cautions.append(Caution(code="absent_taken_for_dry", message=message))
    start = int(minutes[0]) - step * (options.stamp == "end")
    return Reading(Series(start, step, values), rows.format, index.size, None, notes, cautions)


def _step(rises: IntArray) -> int:
    counts = np.bincount(rises[rises <= MINUTES_PER_DAY])
    if not counts.any():
        raise Refusal(
            "No two rows are within a day of each other, so the step is unknown.",
            "Set step_minutes, from 1 to 1440.",
            field="step_minutes",
        )
    return int(counts.argmax())
