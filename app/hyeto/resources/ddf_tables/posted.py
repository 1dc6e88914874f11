"""A table that is given as numbers, such as an official one."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.frequency.table import Depths, Table
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome
from hyeto.resources.ddf_tables.schemas import DdfRequest, DdfResult
from hyeto.storage.series_store import find_record


def prepare_posted(inputs: Inputs, request: DdfRequest) -> DdfRequest:
    durations, periods = request.durations_minutes or [], request.return_periods_years
    if [len(row) for row in request.depth_mm or []] != [len(periods)] * len(durations):
        raise Refusal(
            f"depth_mm is not {len(durations)} durations by {len(periods)} return periods.",
            "Give durations_minutes and return_periods_years, and one row for each duration.",
            field="depth_mm",
        )
    for axis, name in enumerate(["duration", "return period"]):
        for row, column in np.argwhere(np.diff(np.array(request.depth_mm), axis=axis) < 0)[:1]:
            raise Refusal(
                f"The depth falls with {name} after {durations[row]} minutes and "
                f"{periods[column]:g} years.",
                "Check that these are depths, not intensities, and are typed correctly.",
                field="depth_mm",
            )
    filled: dict[str, object] = {"fixed_interval_correction": False}
    if request.gauge_id:
        filled["record_version"] = inputs.record(request.gauge_id, request.record_version).version
    return request.model_copy(update=filled)


def compute_posted(run: Run, request: DdfRequest) -> Outcome[DdfResult]:
    given = request.model_dump(include={"durations_minutes", "return_periods_years", "depth_mm"})
    depths = Depths(**given, lower_mm=None, upper_mm=None, interval=None)
    with run.database.read() as session:
        record = find_record(session, request.gauge_id or "", request.record_version)
    table = Table.of(depths, [1.0] * len(depths.durations_minutes))
    step = record.step_minutes if record else None
    return Outcome(DdfResult(**dict(table), method="posted", step_minutes=step), "posted")
