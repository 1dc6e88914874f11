"""Fitting a file's series to the gauge's clock and to its stored record."""

from dataclasses import replace

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import files
from hyeto.features.record_edits import NO_VERSION_MADE
from hyeto.formats.readers.limits import MAX_STEPS
from hyeto.formats.readers.reading import Reading, Report, counted
from hyeto.formats.readers.steps.placing import summed
from hyeto.formats.readers.zones import spell_offset
from hyeto.hydrology.series import Series
from hyeto.storage.series_store import Merged, exclusions_of
from hyeto.storage.tables import GaugeRow, RecordRow

_REMEDY = "Import it into another gauge, or use mode=replace."


def on_gauge_clock(reading: Reading, gauge: GaugeRow, report: Report) -> Series:
    """Return the file's series on the gauge's UTC offset, if both offsets are known."""
    file_offset, offset = reading.utc_offset_minutes, gauge.utc_offset_minutes
    if file_offset is None or file_offset == offset:
        return reading.series
    file_zone = spell_offset(file_offset)
    if offset is None:
        report.note(f"The gauge had no UTC offset, and takes the file's: {file_zone}.")
        return reading.series
    report.note(f"Times were moved from {file_zone} to the gauge's {spell_offset(offset)}.")
    return replace(reading.series, start_minute=reading.series.start_minute + offset - file_offset)


def on_record_steps(series: Series, record: RecordRow, report: Report) -> Series:
    """Return the series summed to the record's step.

    A file with a longer step than the record is refused, because its rain would have to be divided.
    """
    step = record.step_minutes
    file_step, record_step = spell_duration(series.step_minutes), spell_duration(step)
    if step % series.step_minutes:
        raise Refusal(
            f"The file's step is {file_step}, and the record's is {record_step}.", _REMEDY
        )
    if shift := (series.start_minute - record.start_minute) % series.step_minutes:
        raise Refusal(f"The file's steps begin {shift} minutes after the record's.", _REMEDY)
    end = max(series.end_minute, record.start_minute + record.steps * step)
    if (end - min(series.start_minute, record.start_minute)) // step > MAX_STEPS:
        raise Refusal(f"With the file, the record would span over {MAX_STEPS:,} steps.", _REMEDY)
    if step != series.step_minutes:
        report.warn(files.SUMMED_TO_RECORD_STEP(file_step=file_step, step=record_step))
    return summed(series, step, record.start_minute)


def report_merge(
    series: Series, merged: Merged, latest: RecordRow | None, is_merge: bool, report: Report
) -> None:
    """Add notes and warnings about how the import changes the latest version of the record.

    `is_merge` is false if the file replaces the record instead of being merged into it.
    """
    if latest is None:
        return
    if not merged.is_new:
        report.note(NO_VERSION_MADE)
    elif merged.repeated_steps:
        report.note(
            f"Already in the record, with the same depth: {counted(merged.repeated_steps, 'step')}."
        )
    if merged.changed_steps:
        count = counted(merged.changed_steps, "stored depth")
        report.warn(files.DEPTHS_REPLACED(count=count, version=latest.version))
    excluded = exclusions_of(latest)
    if not is_merge and excluded:
        report.warn(files.EXCLUSIONS_DROPPED(version=latest.version))
    elif any(
        e.start_minute < series.end_minute and e.end_minute > series.start_minute for e in excluded
    ):
        report.warn(files.PERIOD_EXCLUDED())
