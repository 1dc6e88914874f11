"""Storing a table that was posted as numbers or as a formula."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.posted_tables import (
    FREQUENCY_ASSUMED,
    IMPLAUSIBLE_DEPTHS,
    TABLE_UNIT_ASSUMED,
)
from hyeto.features.ddf_tables.beside_gauge import compare_with_gauge
from hyeto.features.ddf_tables.posted_fields import PostedFormula
from hyeto.features.ddf_tables.schemas import DdfRequest, DdfResult, PostedDdfRequest
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency import published
from hyeto.hydrology.frequency.comparison import gauge_warnings
from hyeto.hydrology.frequency.estimate import Interval
from hyeto.hydrology.frequency.table import DdfTable, Depths
from hyeto.hydrology.quality.posted_tables import implausibility
from hyeto.jobs.resource import Inputs, Outcome
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, queue_for
from hyeto.storage.series_store import find_record

_COVERS = "The bounds were posted with the table. Its source says which uncertainty they include."


def prepare_posted(inputs: Inputs, request: DdfRequest) -> PostedDdfRequest:
    posted_depths(request)
    version = request.record_version
    if request.gauge_id:
        record = inputs.record(request.gauge_id, version, may_be_empty=True)
        version, inputs.queue = record.version, queue_for(analysis_seconds([record]))
    return PostedDdfRequest.based_on(
        request, fixed_interval_correction=False, record_version=version
    )


def compute_posted(run: Run, request: PostedDdfRequest) -> Outcome[DdfResult]:
    depths, warnings = posted_depths(request)
    with run.database.read() as session:
        record = find_record(session, request.gauge_id or "", request.record_version)
    step = record.step_minutes if record else None
    comparison, not_compared = None, None
    if step:
        try:
            comparison = compare_with_gauge(run, request, depths, step)
        except Refusal as refusal:
            not_compared = refusal.cause
    if comparison:  # A gauge knows its climate better than a worldwide rule does.
        warnings += gauge_warnings(comparison)
    elif finding := implausibility(depths):
        warnings.append(IMPLAUSIBLE_DEPTHS(finding=finding))
    result = DdfResult.based_on(
        DdfTable.of(depths),
        method="posted",
        step_minutes=step,
        gauge_comparison=comparison,
        not_compared=not_compared,
    )
    return Outcome(result, "posted", warnings + _assumptions(request))


def posted_depths(request: DdfRequest) -> tuple[Depths, list[ResultWarning]]:
    """Return a posted table in mm, with the warnings about its numbers. Faults are refused."""
    durations, periods = request.durations_minutes or [], request.return_periods_years
    if request.frequency == "aep" and periods[0] <= 1:
        raise Refusal(
            f"A return period of {periods[0]:g} years has no annual exceedance probability.",
            "If the periods are average recurrence intervals, set frequency to ari.",
            field="return_periods_years",
        )
    unit = request.unit or "mm"
    field = "formula" if request.formula else "values" if request.values else "depth_mm"
    values = _of_formula(request, request.formula) if request.formula else _grid(request, field)
    is_intensity, scale = published.is_intensity(unit), published.mm_per_unit(unit, durations)
    if is_intensity and len(durations) > 1 and np.any(values[-1] >= values[0]):
        raise Refusal(
            f"The numbers do not fall with duration, so they are not intensities in {unit}.",
            "If they are depths, give their unit as mm or in.",
            field="unit",
        )

    def in_mm(grid: FloatArray) -> list[list[float]]:
        return list((grid if unit == "mm" else (grid * scale).round(6)).tolist())

    table = Depths.based_on(
        request, depth_mm=in_mm(values), lower_mm=None, upper_mm=None, interval=None
    )
    if request.lower:
        lower, upper = _bounds(request, values)
        interval = Interval(confidence=request.confidence, method="posted", covers=_COVERS)
        table = table.replace(lower_mm=in_mm(lower), upper_mm=in_mm(upper), interval=interval)
    rounding_mm, warnings = np.zeros(values.shape), []
    if is_intensity and not request.formula:
        rounding_mm = published.rounding_of(values) * scale
        warnings = published.rounding_warnings(table, rounding_mm)
    table, raised = published.put_in_order(table, rounding_mm, request.raise_falling_depths, field)
    return table, warnings + raised


def _grid(request: DdfRequest, field: str) -> FloatArray:
    rows, columns = len(request.durations_minutes or []), len(request.return_periods_years)
    if [len(row) for row in getattr(request, field)] != [columns] * rows:
        raise Refusal(
            f"{field} is not {rows} durations by {columns} return periods.",
            "Give durations_minutes and return_periods_years, and one row for each duration.",
            field=field,
        )
    return np.array(getattr(request, field), dtype=float)


def _bounds(request: DdfRequest, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    lower, upper = _grid(request, "lower"), _grid(request, "upper")
    for field, side, is_wrong in (
        ("lower", "above", lower > values),
        ("upper", "below", upper < values),
    ):
        for row, column in np.argwhere(is_wrong):
            raise Refusal(
                f"The {field} bound is {side} its estimate at "
                f"{(request.durations_minutes or [])[row]} minutes and "
                f"{request.return_periods_years[column]:g} years.",
                "Check that the bounds are in the table's unit, and are not swapped.",
                field=field,
            )
    return lower, upper


def _of_formula(request: DdfRequest, formula: PostedFormula) -> FloatArray:
    """Return the intensities i = a / (t + b)^c, as [duration][period]."""
    if not published.is_intensity(request.unit or "mm"):
        cause = f"The formula gives an intensity, and {request.unit} is a depth."
        raise Refusal(cause, "Use a unit such as mm/h or in/h.", field="unit")
    if not request.durations_minutes:
        cause = "A formula holds only for the durations for which it was published."
        raise Refusal(cause, "Give durations_minutes in that range.", field="durations_minutes")
    count = len(request.return_periods_years)
    if {len(formula.a), len(formula.b), len(formula.c)} != {count}:
        cause = f"a, b and c do not each have a constant for all {count} return periods."
        raise Refusal(cause, "Give return_periods_years to match them.", field="formula")
    minutes = np.array(request.durations_minutes)[:, None]
    shifted = minutes / (60 if formula.duration_unit == "h" else 1) + formula.b
    if shifted.min() <= 1e-6:
        cause = f"t + b is not positive at {minutes.min()} minutes."
        raise Refusal(cause, "Check b and duration_unit, or start later.", field="formula")
    return np.asarray(formula.a / shifted**formula.c)


def _assumptions(request: DdfRequest) -> list[ResultWarning]:
    assumed, unit = request.file.assumed if request.file else [], request.unit or "mm"
    quantity = "intensities" if published.is_intensity(unit) else "depths"
    warnings = {
        "unit": TABLE_UNIT_ASSUMED(quantity=quantity, unit=unit),
        "frequency": FREQUENCY_ASSUMED(),
    }
    return [warnings[name] for name in assumed]
