"""Rows out of order, and rows that share a time."""

from dataclasses import replace

import numpy as np

from hyeto.core.warnings.files import DAYLIGHT_SAVING, REPEATED_STAMPS
from hyeto.formats.readers.base_options import RepeatRule
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import DAY_SECONDS, Rows
from hyeto.hydrology.arrays import BoolArray
from hyeto.hydrology.series import month_index

_AUTUMN_MONTHS = (2, 3, 8, 9, 10)
"""The months in which summer time ends in either hemisphere. January is 0."""
_SUNDAY = 3
"""Days are counted from 1 January 1970, which was a Thursday."""


def in_order(rows: Rows, report: Report) -> Rows:
    if (rows.seconds[1:] >= rows.seconds[:-1]).all():
        return rows
    report.note("The rows were not in order of time, and were sorted.")
    return rows.take(np.argsort(rows.seconds, kind="stable"))


def without_repeats(rows: Rows, rule: RepeatRule | None, is_total: bool, report: Report) -> Rows:
    """Reduce sorted rows to one for each time, by `rule`. Without a rule, keep the first value.

    `is_total` says that the values are a running total.
    """
    is_new = np.append(True, rows.seconds[1:] != rows.seconds[:-1])
    if is_new.all():
        return rows
    first = np.flatnonzero(is_new)
    rows.refuse_any(~is_new & (rule == "refuse"), "{time} is repeated", "Remove one of the rows.")
    may_be_clock_change = rule is None and not is_total and rows.step_minutes is None
    if may_be_clock_change and _is_clock_change(rows, ~is_new):
        rule = "sum"
        report.warn(DAYLIGHT_SAVING(time=rows.time((~is_new).argmax())))
    numbers, is_known = np.arange(is_new.size), ~np.isnan(rows.values)
    earliest = np.minimum.reduceat(np.where(is_known, numbers, numbers.size), first)
    has_value = earliest < numbers.size
    if rule == "sum":
        report.note(f"Added to another of the same time: {rows.describe(~is_new, 'row')}.")
        sums = np.add.reduceat(np.nan_to_num(rows.values), first)
        return replace(rows.take(first), values=np.where(has_value, sums, np.nan))
    latest = np.maximum.reduceat(np.where(is_known, numbers, -1), first)
    kept = rows.take(np.where(has_value, latest if rule == "last" else earliest, first))
    differs = np.abs(rows.values - kept.values[np.cumsum(is_new) - 1]) > 0
    report.note(f"Left out for repeating a time: {rows.describe(~is_new, 'row')}.")
    if not differs.any():
        return kept
    if rule is None and differs.sum() >= 5 and (~is_new).mean() > 0.3:
        rows.refuse_any(
            differs,
            f"{{time}} is repeated with another depth; {(~is_new).mean():.0%} of rows are repeats",
            "If the file has several stations or a column of hours that was not found, send one "
            "station with whole times. Otherwise set repeated to first, last or sum.",
            "repeated",
        )
    where = f"{rows.describe(differs, 'row')} ({rows.time(differs.argmax())})"
    report.warn(REPEATED_STAMPS(kept=rule or "first", rows=where))
    return kept


def _is_clock_change(rows: Rows, repeats: BoolArray) -> bool:
    """Tell whether all repeats lie within one hour, between 01:00 and 04:00 on autumn Sundays."""
    seconds = rows.seconds[repeats]
    days, of_day = np.divmod(seconds, DAY_SECONDS)
    is_autumn = np.isin(month_index(seconds // 60) % 12, _AUTUMN_MONTHS)
    is_night = (days % 7 == _SUNDAY) & (of_day >= 3600) & (of_day <= 4 * 3600)
    return bool((is_autumn & is_night).all() and np.ptp(of_day) <= 3600)
