"""From a file's rows to a regular series."""

from dataclasses import replace

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings.files import ABSENT_TAKEN_FOR_DRY, MOSTLY_ABSENT, STEP_CHANGES
from hyeto.formats.readers.base_options import Absent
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
    """Turn a file's rows into a regular series in mm.

    The rows are checked, put on one clock and sorted. A running total becomes depths. Then tips are
    summed into steps, or intervals are placed in their steps.
    """
    options, count = report.options, rows.file_rows or rows.lines.size
    unit = units.unit_for(rows, report)
    rows = _checked_values(rows, unit, report)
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
        are_tips = _are_tips_to_the_minute(rows, is_total, report)
        rows = without_repeats(rows, "sum" if are_tips else options.repeated, is_total, report)
        rows = totals.increments(rows, report) if is_total else rows
        series, unit, accumulations = _series_from_intervals(rows, unit, is_total, report)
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


def _checked_values(rows: Rows, unit: str | None, report: Report) -> Rows:
    """Make the numbers that stand for missing NaN, and refuse values that cannot be depths."""
    may_be_total = report.options.cumulative or rows.cumulative == "likely"
    rows = replace(rows, values=without_marks(rows.values, unit, report, may_be_total))
    negative = rows.values < 0
    if not rows.strict and negative.any() and (rows.values[negative] == -1).all():
        rows = rows.mask_flagged(negative, "with -1", report)
    rows.refuse_any(
        (rows.values < 0) | np.isinf(rows.values), "{value:g} cannot be a depth", _MISSING_REMEDY
    )
    if np.isnan(rows.values).all():
        raise Refusal("Every depth in the file is missing.", "Send a file with depths.")
    return rows


def _are_tips_to_the_minute(rows: Rows, is_total: bool, report: Report) -> bool:
    """Tell whether the rows are bucket tips timed to the minute, so that repeats must be added.

    They are if no row is zero, and either the unit is tips or all rows hold the same depth.
    """
    first = rows.values[0]
    may_be_tips = not (is_total or rows.strict or rows.step_minutes or report.options.repeated)
    are_alike = rows.values.size > 4 and (rows.values == first).all()
    return bool(may_be_tips and rows.values.all() and (are_alike or rows.unit == "tips"))


def _in_millimetres(rows: Rows, unit: str, step: int, report: Report) -> Rows:
    factor = units.millimetres_per(unit, step, report)
    rows.refuse_any(
        rows.values > _MAX_DEPTH_MM / factor, "{value:g} cannot be a depth", _MISSING_REMEDY
    )
    if factor == 1 and not np.signbit(rows.values).any():
        return rows
    # Adding zero turns -0 into 0, so that equal records are stored as equal.
    return replace(rows, values=(rows.values * factor).round(6) + 0.0)


def _series_from_intervals(
    rows: Rows, unit: str | None, is_total: bool, report: Report
) -> tuple[Series, str, list[Accumulation]]:
    """Return the series, the file's unit and the accumulations, for rows that are intervals."""
    intervals = spacing.intervals_between(rows)
    depths = rows.values[1:] if is_total else rows.values  # A total's first row is only its start.
    lists_dry_steps = bool((depths == 0).any())
    step = spacing.file_step(rows, intervals, lists_dry_steps, report)
    if rows.stamp is None and not rows.strict and step < MINUTES_PER_DAY:
        report.note(
            "Each time was taken for the start of its interval. If it is the end, set stamp."
        )
    if is_total:
        if rows.values.size < 2:
            raise Refusal("A running total needs two readings.", "Send more rows.")
        rows = totals.across_gaps(rows, step)
    unit = unit or units.assume_millimetres(rows, step, report)
    is_even = bool((intervals == 60 * step).all())
    may_change = not is_even and lists_dry_steps and not is_total and rows.step_minutes is None
    parts = spacing.split_by_step(rows, intervals, step) if may_change else [(slice(None), step)]
    absent = _absent_rule(rows, max(part_step for _, part_step in parts), lists_dry_steps, report)
    pieces, accumulations = [], []
    for span, part_step in parts:
        part = _in_millimetres(rows.take(span), unit, part_step, report)
        pieces.append(placing.place_intervals(part, part_step, is_even, absent, report))
        accumulations += placing.set_accumulations_aside(part, pieces[-1], report)
    return _at_one_step(pieces, absent, report), unit, accumulations


def _absent_rule(rows: Rows, step: int, lists_dry_steps: bool, report: Report) -> Absent:
    """Decide whether a step without a row is missing or dry, and warn if that is a guess."""
    if stated := report.options.absent or rows.absent:
        return stated
    steps = (rows.seconds[-1] - rows.seconds[0]) // (60 * step) + 1
    if not lists_dry_steps and steps > rows.seconds.size:
        report.warn(ABSENT_TAKEN_FOR_DRY(step=spell_duration(step)))
    elif steps > 2 * rows.seconds.size:
        report.warn(MOSTLY_ABSENT(share=1 - rows.seconds.size / steps))
    return "missing" if lists_dry_steps else "dry"


def _at_one_step(pieces: list[Series], absent: Absent, report: Report) -> Series:
    """Sum the pieces to one step and join them. Rain is never divided into shorter steps.

    The step is the one in the options, or else the least common multiple of the pieces' steps.
    """
    longest = max(pieces, key=lambda piece: piece.step_minutes)
    steps = sorted({piece.step_minutes for piece in pieces})
    step = report.options.step_minutes or int(np.lcm.reduce(steps))
    usable = [piece for piece in pieces if step % piece.step_minutes == 0]
    names = " and ".join(map(spell_duration, steps))
    if not usable or step > MINUTES_PER_DAY:
        raise Refusal(
            f"The file's steps of {names} cannot be summed to {spell_duration(step)}.",
            "Set step_minutes to a multiple of the file's step, or leave it out.",
            field="step_minutes",
        )
    if len(pieces) > 1:
        outcome = (
            f"All parts were summed to {spell_duration(step)}"
            if len(usable) == len(pieces)
            else f"The parts that cannot be summed to {spell_duration(step)} were left out"
        )
        report.warn(
            STEP_CHANGES(steps=names, time=to_datetime(pieces[1].start_minute), outcome=outcome)
        )
    elif step != steps[0]:
        report.note(f"Steps of {names} were summed to {spell_duration(step)}.")
    phase = longest.start_minute if longest.step_minutes == step else 0
    padding = 0.0 if absent == "dry" else np.nan
    return placing.joined([placing.summed(piece, step, phase, padding) for piece in usable])
