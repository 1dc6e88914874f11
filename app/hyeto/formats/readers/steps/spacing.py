"""How a file's rows are spaced: their step, and any change of it."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.series import MINUTES_PER_DAY

_DAY = 86_400
_PIECE_ROWS = 2**15
_MIN_IN_A_STRETCH = 12
_USUAL_STEPS = (1440, 720, 360, 180, 120, 60, 30, 20, 15, 10, 6, 5, 3, 2, 1)


def are_instants(rows: Rows, is_total: bool) -> bool:
    """Times to the second and in no rhythm are those of tips. Of rows in order."""
    if rows.instants or rows.step_minutes or rows.strict:
        return rows.instants
    seconds = rows.seconds[:5000]
    if seconds.size < 3:
        return False
    if (seconds % 60 != 0).mean() < 0.5:
        # A total may be logged both by the clock and at each tip.
        rises = np.diff(seconds)
        return is_total and bool(
            (rises % max(np.sort(rises)[rises.size // 2], 1)).any() and np.gcd.reduce(rises) == 60
        )
    minutes = np.round(np.diff(seconds) / 60)
    usual = np.median(minutes)
    return not usual or bool((np.abs(np.diff(seconds) - 60 * usual) <= 5).mean() < 0.7)


def on_whole_minutes(rows: Rows, report: Report) -> Rows:
    """A logger's clock may write 10:04:59 or 10:05:02 for 10:05."""
    # Dividing is much quicker than a remainder, and more so in pieces that fit the cache.
    pieces = np.array_split(rows.seconds, rows.seconds.size // _PIECE_ROWS + 1)
    is_off = np.concatenate([each // 60 * 60 != each for each in pieces])
    if not is_off.any():
        return rows
    if rows.strict and is_off.mean() < 0.5:
        rows.check(is_off, "{time} is not a whole minute", "Round the times.")
    report.note(f"Rounded to the minute: {rows.where(is_off, 'time')}.")
    # Rounding about the usual second keeps rows at 10:04:29 and 10:09:31 five minutes apart.
    usual = int(np.bincount(rows.seconds[:5000] % 60).argmax())
    usual -= 60 * (usual > 30)
    return replace(rows, seconds=(rows.seconds - usual + 30) // 60 * 60)


def rises_of(rows: Rows) -> IntArray:
    """The seconds from each row to the next. If all are alike, they take no memory."""
    seconds = rows.seconds
    if seconds.size > 1:
        rise, starts = seconds[1] - seconds[0], range(0, seconds.size, _PIECE_ROWS)
        if all((np.diff(seconds[n : n + _PIECE_ROWS + 1]) == rise).all() for n in starts):
            return np.broadcast_to(rise, seconds.size - 1)
    return np.diff(seconds)


def own_step(rows: Rows, rises: IntArray, lists_dry_steps: bool, report: Report) -> int:
    """In minutes."""
    if rows.step_minutes:
        return rows.step_minutes
    asked = report.options.step_minutes
    if rises.size and not lists_dry_steps:
        common = int(np.gcd.reduce(rises)) // 60
        if asked and common % asked == 0:
            return asked
        step = next(each for each in _USUAL_STEPS if common % each == 0)
        usual = rises[rises.size // 2]
        is_regular = usual <= _DAY and 2 * np.count_nonzero(rises == usual) > rises.size > 3
        is_monthly = step == MINUTES_PER_DAY and rises.min() >= 28 * _DAY
        # In a file with a row for every step, a row that is off them is a fault, not a hint.
        if not is_monthly and (not is_regular or usual == 60 * common == 60 * step):
            return step
    near = rises[:: rises.size // 100_000 + 1]
    near = near[near <= _DAY + 3600]
    if near.size:
        step = min(int(np.bincount(near // 60).argmax()), MINUTES_PER_DAY)
        return asked if asked and asked < step else step
    if asked:
        return asked
    raise Refusal(
        "No two rows are within a day of each other, so the step is unknown.",
        "Set step_minutes, from 1 to 1440. Monthly totals cannot be used.",
        field="step_minutes",
    )


def stretches(rows: Rows, rises: IntArray, step_minutes: int) -> list[tuple[slice, int]]:
    """The file cut where its step changes, each piece with its step.

    A stretch at another step must be long and have rain in it: loggers that write a zero every
    hour in dry weather have not changed their step.
    """
    whole = [(slice(None), step_minutes)]
    if np.count_nonzero(rises != 60 * step_minutes) < _MIN_IN_A_STRETCH:
        return whole
    first = np.append(0, np.flatnonzero(rises[1:] != rises[:-1]) + 1)
    lengths = np.diff(first, append=rises.size)
    is_long = (lengths >= _MIN_IN_A_STRETCH) & (rises[first] <= _DAY)
    runs = [
        (start, stop, int(rises[start]) // 60)
        for start, stop in zip(
            first[is_long].tolist(), (first + lengths)[is_long].tolist(), strict=True
        )
    ]
    wet = {step for start, stop, step in runs if (rows.values[start + 1 : stop] > 0).any()}
    runs = [run for run in runs if run[2] in wet or run[2] <= step_minutes]
    if len({step for *_, step in runs}) < 2:
        return whole
    pieces, begin = [], 0
    for (_, stop, step), (start, _, following) in pairwise(runs):
        if step != following:
            # The row at the change lies at both spacings; its stamp says which interval it is.
            cut = (stop if step > following else start) + (rows.stamp == "end")
            pieces.append((slice(begin, cut), step))
            begin = cut
    return [*pieces, (slice(begin, None), runs[-1][2])]
