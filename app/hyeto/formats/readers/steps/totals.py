"""Running totals, as loggers keep them."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.reading import Report, counted
from hyeto.formats.readers.rows import Rows
from hyeto.hydrology.arrays import FloatArray, IntArray


def is_running_total(rows: Rows, report: Report) -> bool:
    """Of rows in order. Depths fall about as often as they rise; a total falls only on a reset."""
    if report.options.cumulative is not None:
        return report.options.cumulative
    if rows.cumulative is not None and rows.cumulative != "likely":
        return rows.cumulative
    values = rows.values[~np.isnan(rows.values)]
    before, after = values[:-1], values[1:]
    rises, falls = np.count_nonzero(after > before), np.count_nonzero(after < before)
    if rows.cumulative == "likely":
        resets = np.count_nonzero(after < before / 2)
        held = np.count_nonzero((after == before) & (before > 0))
        if (rises and not falls) or 3 * resets < rises or held > 3 * resets > 0:
            return True
        report.note("The values fall too often for a running total, and were taken for depths.")
        return False
    if rises < 3 or 2 * falls > rises:
        return False
    held = np.count_nonzero((after == before) & (before > 0))
    is_total = (not falls and rises + held >= 8) or (rises >= 8 and held > 3 * falls)
    if is_total:
        report.warn(
            "cumulative_assumed",
            "The values hardly ever fall, so they were read as a running total. "
            "If they are depths, set cumulative to false.",
        )
    return bool(is_total)


def increments(rows: Rows, report: Report) -> Rows:
    """What each reading adds to the one before. The first is only where the count begins."""
    known = rows.take(~np.isnan(rows.values))
    totals = known.values
    resets = np.append(False, totals[1:] < totals[:-1] / 2)
    level = _highest_since_reset(totals, np.cumsum(resets))
    added = np.where(resets, totals, np.diff(level, prepend=level[0])).round(6)
    if resets.any():
        report.note(f"The running total starts again {counted(resets.sum(), 'time')}.")
    if (dips := level - totals > 1e-6).any():
        report.warn(
            "total_falls",
            f"The running total falls without starting again: {known.where(dips)}. "
            "Rain was counted only once it passed its earlier level.",
        )
    if totals[0] > 0 and totals.size > 1 and np.isclose(totals[0], added[1]) and added[1:].all():
        added[0] = totals[0]  # A list of tips, of which this is the first.
    elif totals[0] > 0:
        report.note(
            f"The first reading, {totals[0]:g}, is where the count begins, and is not rain."
        )
    return replace(known, values=added, stamp=rows.stamp or "end")


def _highest_since_reset(totals: FloatArray, spell: IntArray) -> FloatArray:
    lift = spell * (totals.max() + 1)
    return np.asarray(np.maximum.accumulate(totals + lift) - lift)


def across_gaps(rows: Rows, step_minutes: int) -> Rows:
    """Of increments. A total that is the same after a gap shows that the gap was dry."""
    since = np.diff(rows.seconds, prepend=rows.seconds[0])
    if rows.values[1:].all():  # Only the wet steps are listed.
        return replace(rows if rows.values[0] else rows.take(slice(1, None)), absent="dry")
    rows = replace(
        rows,
        absent="dry",
        covers_seconds=np.where((since > 60 * step_minutes) & (rows.values > 0), since, 0),
    )
    return rows.take(slice(1, None))
