"""Fitting a file's series to the gauge's clock and to its stored record."""

from dataclasses import replace

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.formats.readers.limits import MAX_STEPS
from hyeto.formats.readers.reading import Reading, Report, counted
from hyeto.formats.readers.steps.placing import summed
from hyeto.formats.readers.zones import spell_offset
from hyeto.hydrology.series import Series
from hyeto.storage.series_store import Merged, exclusions_of
from hyeto.storage.tables import GaugeRow, RecordRow

_REMEDY = "Import it into another gauge, or use mode=replace."


def on_gauge_clock(reading: Reading, gauge: GaugeRow, report: Report) -> Series:
    theirs, ours = reading.utc_offset_minutes, gauge.utc_offset_minutes
    if theirs is None or theirs == ours:
        return reading.series
    if ours is None:
        report.note(f"The gauge had no UTC offset, and takes the file's: {spell_offset(theirs)}.")
        return reading.series
    report.note(
        f"Times were moved from {spell_offset(theirs)} to the gauge's {spell_offset(ours)}."
    )
    return replace(reading.series, start_minute=reading.series.start_minute + ours - theirs)


def on_record_steps(series: Series, record: RecordRow, report: Report) -> Series:
    """A finer file is summed. A coarser one is refused, as its rain would have to be spread."""
    step = record.step_minutes
    theirs, ours = spell_duration(series.step_minutes), spell_duration(step)
    if step % series.step_minutes:
        raise Refusal(f"The file's step is {theirs}, and the record's is {ours}.", _REMEDY)
    if shift := (series.start_minute - record.start_minute) % series.step_minutes:
        raise Refusal(f"The file's steps begin {shift} minutes after the record's.", _REMEDY)
    end = max(series.end_minute, record.start_minute + record.steps * step)
    if (end - min(series.start_minute, record.start_minute)) // step > MAX_STEPS:
        raise Refusal(f"With the file, the record would span over {MAX_STEPS:,} steps.", _REMEDY)
    if step != series.step_minutes:
        report.warn(
            "summed_to_record_step",
            f"The file's steps of {theirs} were summed to the record's {ours}; a sum with a gap is "
            "missing. To keep the finer steps, import the file into another gauge.",
        )
    return summed(series, step, record.start_minute)


def report_merge(
    series: Series, merged: Merged, latest: RecordRow | None, is_over: bool, report: Report
) -> None:
    if latest is None:
        return
    if not merged.is_new:
        report.note("The record already holds all of this, so no version is made.")
    elif merged.repeated_steps:
        report.note(
            f"Already in the record, with the same depth: {counted(merged.repeated_steps, 'step')}."
        )
    if merged.changed_steps:
        report.warn(
            "depths_replaced",
            f"The file replaces {counted(merged.changed_steps, 'stored depth')} with other values. "
            f"Version {latest.version} keeps them.",
        )
    excluded = exclusions_of(latest)
    if not is_over and excluded:
        message = f"The new version has none of the exclusions of version {latest.version}."
        report.warn("exclusions_dropped", message)
    elif any(
        e.start_minute < series.end_minute and e.end_minute > series.start_minute for e in excluded
    ):
        message = "The file covers a period that is excluded, and stays so until it is restored."
        report.warn("period_excluded", message)
