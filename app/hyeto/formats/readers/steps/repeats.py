"""Rows out of order, and rows that share a time."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.reading import Report, counted
from hyeto.formats.readers.rows import Rows
from hyeto.hydrology.arrays import BoolArray
from hyeto.hydrology.series import month_index

_DAY = 86_400
_AUTUMN_MONTHS = (2, 3, 8, 9, 10)
"""From 0, in either hemisphere."""
_SUNDAY = 3


def in_order(rows: Rows, report: Report) -> Rows:
    if (rows.seconds[1:] >= rows.seconds[:-1]).all():
        return rows
    report.note("The rows were not in order of time, and were sorted.")
    return rows.take(np.argsort(rows.seconds, kind="stable"))


def without_repeats(rows: Rows, report: Report, is_total: bool) -> Rows:
    """Of rows in order. `is_total` says that the values are a running total."""
    is_new = np.append(True, rows.seconds[1:] != rows.seconds[:-1])
    if is_new.all():
        return rows
    rule, first = report.options.repeated, np.flatnonzero(is_new)
    rows.check(~is_new & (rule == "refuse"), "{time} is repeated", "Remove one of the rows.")
    if (
        rule is None
        and not is_total
        and rows.step_minutes is None
        and _is_clock_change(rows, ~is_new)
    ):
        rule = "sum"
        report.warn(
            "daylight_saving",
            f"An hour is repeated as when summer time ends ({rows.time((~is_new).argmax())}), and "
            "its depths were added. Set time_zone to put the whole file on standard time.",
        )
    numbers, is_known = np.arange(is_new.size), ~np.isnan(rows.values)
    earliest = np.minimum.reduceat(np.where(is_known, numbers, numbers.size), first)
    has_value = earliest < numbers.size
    if rule == "sum":
        report.note(f"Added to another of the same time: {rows.where(~is_new, 'row')}.")
        sums = np.add.reduceat(np.nan_to_num(rows.values), first)
        return replace(rows.take(first), values=np.where(has_value, sums, np.nan))
    latest = np.maximum.reduceat(np.where(is_known, numbers, -1), first)
    kept = rows.take(np.where(has_value, latest if rule == "last" else earliest, first))
    differs = np.abs(rows.values - kept.values[np.cumsum(is_new) - 1]) > 0
    report.note(f"Left out for repeating a time: {rows.where(~is_new, 'row')}.")
    if not differs.any():
        return kept
    if rule is None and differs.sum() >= 5 and (~is_new).mean() > 0.3:
        rows.check(
            differs,
            f"{{time}} is repeated with another depth; {(~is_new).mean():.0%} of rows are repeats",
            "If the file has several stations or a column of hours that was not found, send one "
            "station with whole times. Otherwise set repeated to first, last or sum.",
            "repeated",
        )
    row = differs.argmax()
    report.warn(
        "repeated_stamps",
        f"A time is repeated with another depth in {counted(differs.sum(), 'row')}, such as "
        f"{rows.time(row)} on line {rows.lines[row]}. The {rule or 'first'} of each was kept; "
        "repeated sets the rule.",
    )
    return kept


def _is_clock_change(rows: Rows, repeats: BoolArray) -> bool:
    """Every repeat lies in one small hour of an autumn Sunday."""
    seconds = rows.seconds[repeats]
    days, of_day = np.divmod(seconds, _DAY)
    is_autumn = np.isin(month_index(seconds // 60) % 12, _AUTUMN_MONTHS)
    is_night = (days % 7 == _SUNDAY) & (of_day >= 3600) & (of_day <= 4 * 3600)
    return bool((is_autumn & is_night).all() and np.ptp(of_day) <= 3600)
