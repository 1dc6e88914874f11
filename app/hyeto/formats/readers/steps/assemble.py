"""From a file's rows to a regular series."""

from dataclasses import replace

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.formats.readers.options import Absent
from hyeto.formats.readers.reading import Accumulation, Reading, Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.steps import placing, spacing, totals, units
from hyeto.formats.readers.steps.clock import on_one_clock
from hyeto.formats.readers.steps.repeats import in_order, without_repeats
from hyeto.formats.readers.tables.numbers import without_marks
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, to_datetime

_MAX_DEPTH_MM = 5000
_TIP_STEP_MINUTES = 5
_MISSING_REMEDY = "Leave a missing depth empty, or set missing_mark."


def assemble(rows: Rows, layout: str, report: Report) -> Reading:
    options, count = report.options, rows.listed or rows.lines.size
    unit = units.unit_for(rows, report)
    rows = _usable(rows, unit, report)
    rows = replace(rows, stamp=options.stamp or rows.stamp)
    rows = in_order(on_one_clock(rows, report), report)
    is_total = not units.is_intensity(unit) and totals.is_running_total(rows, report)
    accumulations: list[Accumulation] = []
    if not units.is_intensity(unit) and spacing.are_instants(rows, is_total):
        rows = totals.increments(rows, report) if is_total else rows
        step = options.step_minutes or _TIP_STEP_MINUTES
        unit = unit or units.assume_millimetres(rows, step, report)
        series = placing.place_instants(_in_millimetres(rows, unit, step, report), step, report)
        rows = replace(rows, stamp="start")
    else:
        rows = spacing.on_whole_minutes(rows, report)
        if _are_tips_to_the_minute(rows, is_total, report):
            report = replace(report, options=options.model_copy(update={"repeated": "sum"}))
        rows = without_repeats(rows, report, is_total)
        rows = totals.increments(rows, report) if is_total else rows
        series, unit, accumulations = _of_intervals(rows, unit, is_total, report)
    if np.isnan(series.depth_mm).all():
        raise Refusal("No step of the file is wholly observed.", "Send a file with depths.")
    return Reading(
        series=series,
        format=layout,
        rows=count,
        column=report.column,
        unit=unit,
        stamp=rows.stamp or "start",
        utc_offset_minutes=rows.utc_offset_minutes,
        accumulations=accumulations,
        notes=report.notes,
        warnings=report.warnings,
    )


def _usable(rows: Rows, unit: str | None, report: Report) -> Rows:
    may_be_total = report.options.cumulative or rows.cumulative == "likely"
    rows = replace(rows, values=without_marks(rows.values, unit, report, may_be_total))
    negative = rows.values < 0
    if not rows.strict and negative.any() and (rows.values[negative] == -1).all():
        rows = rows.without(negative, "with -1", report)
    rows.check(
        (rows.values < 0) | np.isinf(rows.values), "{value:g} cannot be a depth", _MISSING_REMEDY
    )
    if np.isnan(rows.values).all():
        raise Refusal("Every depth in the file is missing.", "Send a file with depths.")
    return rows


def _are_tips_to_the_minute(rows: Rows, is_total: bool, report: Report) -> bool:
    """Rows that all hold the same depth are tips, of which a minute may have several."""
    first = rows.values[0]
    is_open = not (is_total or rows.strict or rows.step_minutes or report.options.repeated)
    are_alike = rows.values.size > 4 and (rows.values == first).all()
    return bool(is_open and rows.values.all() and (are_alike or rows.unit == "tips"))


def _in_millimetres(rows: Rows, unit: str, step: int, report: Report) -> Rows:
    factor = units.millimetres_per(unit, step, report)
    rows.check(rows.values > _MAX_DEPTH_MM / factor, "{value:g} cannot be a depth", _MISSING_REMEDY)
    if factor == 1 and not np.signbit(rows.values).any():
        return rows
    # Adding zero turns -0 into 0, so that equal records are stored as equal.
    return replace(rows, values=(rows.values * factor).round(6) + 0.0)


def _of_intervals(
    rows: Rows, unit: str | None, is_total: bool, report: Report
) -> tuple[Series, str, list[Accumulation]]:
    rises = spacing.rises_of(rows)
    lists_dry_steps = bool((rows.values[is_total:] == 0).any())
    step = spacing.own_step(rows, rises, lists_dry_steps, report)
    if rows.stamp is None and not rows.strict and step < MINUTES_PER_DAY:
        report.note(
            "Each time was taken for the start of its interval. If it is the end, set stamp."
        )
    if is_total:
        if rows.values.size < 2:
            raise Refusal("A running total needs two readings.", "Send more rows.")
        rows = totals.across_gaps(rows, step)
    unit = unit or units.assume_millimetres(rows, step, report)
    is_even = bool((rises == 60 * step).all())
    may_change = not is_even and lists_dry_steps and not is_total and rows.step_minutes is None
    parts = spacing.stretches(rows, rises, step) if may_change else [(slice(None), step)]
    absent = _absent(rows, max(own for _, own in parts), lists_dry_steps, report)
    pieces, accumulations = [], []
    for which, own in parts:
        part = _in_millimetres(rows.take(which), unit, own, report)
        pieces.append(placing.place_intervals(part, own, is_even, absent, report))
        accumulations += placing.set_accumulations_aside(part, pieces[-1], report)
    return _at_one_step(pieces, absent, report), unit, accumulations


def _absent(rows: Rows, step: int, lists_dry_steps: bool, report: Report) -> Absent:
    if said := report.options.absent or rows.absent:
        return said
    steps = (rows.seconds[-1] - rows.seconds[0]) // (60 * step) + 1
    if not lists_dry_steps and steps > rows.seconds.size:
        report.warn(
            "absent_taken_for_dry",
            f"The file lists no dry step, so steps without a row were taken for dry, at a step of "
            f"{spell_duration(step)}. If they are missing, set absent; if the step is another, "
            "step_minutes.",
        )
    elif steps > 2 * rows.seconds.size:
        report.warn(
            "mostly_absent",
            f"{1 - rows.seconds.size / steps:.0%} of the steps have no row, and are missing. "
            "If the file leaves out dry steps, set absent to dry.",
        )
    return "missing" if lists_dry_steps else "dry"


def _at_one_step(pieces: list[Series], absent: Absent, report: Report) -> Series:
    """The step that is asked for, or else the longest in the file: rain is never spread."""
    longest = max(pieces, key=lambda each: each.step_minutes)
    steps = sorted({each.step_minutes for each in pieces})
    step = report.options.step_minutes or int(np.lcm.reduce(steps))
    usable = [each for each in pieces if step % each.step_minutes == 0]
    names = " and ".join(map(spell_duration, steps))
    if not usable or step > MINUTES_PER_DAY:
        raise Refusal(
            f"The file's steps of {names} cannot be summed to {spell_duration(step)}.",
            "Set step_minutes to a multiple of the file's step, or leave it out.",
            field="step_minutes",
        )
    if len(pieces) > 1:
        outcome = (
            f"All was summed to {spell_duration(step)}; step_minutes can keep a finer part."
            if len(usable) == len(pieces)
            else f"What cannot be summed to {spell_duration(step)} was left out."
        )
        report.warn(
            "step_changes",
            f"The file has steps of {names}, first changing at "
            f"{to_datetime(pieces[1].start_minute):%Y-%m-%d %H:%M}. {outcome}",
        )
    elif step != steps[0]:
        report.note(f"Steps of {names} were summed to {spell_duration(step)}.")
    phase = longest.start_minute if longest.step_minutes == step else 0
    padding = 0.0 if absent == "dry" else np.nan
    return placing.joined([placing.summed(each, step, phase, padding) for each in usable])
