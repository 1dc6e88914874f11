"""The real SWMM engine, run on exported rain."""

from datetime import timedelta

import numpy as np
from swmm.toolkit import output, shared_enum, solver

_PROJECT = """
[OPTIONS]
FLOW_UNITS {flow}
START_DATE {start.month}/{start.day}/{start.year}
START_TIME {start:%H:%M}
END_DATE {end.month}/{end.day}/{end.year}
END_TIME {end:%H:%M}
REPORT_STEP 0:01:00
WET_STEP 0:01:00
DRY_STEP 0:01:00
ROUTING_STEP 60
[OUTFALLS]
out 0 FREE
[SUBCATCHMENTS]
roof {gauge} out 1 100 100 1 0
[SUBAREAS]
roof 0.01 0.1 0 0 100 OUTLET
[REPORT]
SUBCATCHMENTS ALL
{rain}
"""


def run_swmm(folder, rain_sections, *, start, steps, step_minutes, unit):
    """The total depth that SWMM reports, and the depth that it applies in each step."""
    gauge = rain_sections.partition("[RAINGAGES]")[2].split()[0]
    end = start + timedelta(minutes=(steps + 2) * step_minutes)
    flow = {"mm": "CMS", "in": "CFS"}[unit]
    project = _PROJECT.format(flow=flow, start=start, end=end, gauge=gauge, rain=rain_sections)
    paths = [str(folder / f"run.{suffix}") for suffix in ("inp", "rpt", "out")]
    (folder / "run.inp").write_text(project)
    solver.swmm_run(*paths)
    report = (folder / "run.rpt").read_text()
    total = next(line for line in report.splitlines() if "Total Precipitation" in line).split()[-1]
    handle = output.init()
    output.open(handle, paths[2])
    rainfall = shared_enum.SubcatchAttribute.RAINFALL
    per_hour = output.get_subcatch_series(handle, 0, rainfall, 0, steps * step_minutes - 1)
    output.close(handle)
    # The first report is one minute in; the one in the middle of a step is that step's rain.
    return float(total), np.array(per_hour)[step_minutes // 2 :: step_minutes] * step_minutes / 60
