"""Design floods against the routed record, on paved catchments, through the API."""

from benchmarks.measure import report, service
from tests.support.catchments import plane
from tests.support.data import record_path

RECORD = "de_goerlitz_5min"
PERIODS = [10, 100]
DURATIONS = [10, 15, 20, 30, 45, 60, 90, 120, 180, 360]
CATCHMENTS = {
    "2 ha": {"planes": [plane(length=100, width=200, slope=0.01, n=0.015)]},
    "9 ha": {"planes": [plane(length=300, width=300, slope=0.01, n=0.015)]},
}
TABLES = {
    "default table": {},
    "GEV table": {"method": "annual_maxima", "fixed_interval_correction": False},
}
ENSEMBLE = {"durations_minutes": DURATIONS, "shape": "pattern_ensemble", "count": 10}
STORMS = {
    "24 h storm": {"duration_minutes": 1440},
    "ensemble": ENSEMBLE,
    "ensemble from 5 min": ENSEMBLE | {"durations_minutes": [5, *DURATIONS]},
}
GOALS = {"24 h storm": (0.9, 1.1), "ensemble": (0.9, 1.15), "ensemble from 5 min": (0.9, 1.15)}
"""These hold for the GEV table, which is fitted as the record's floods are. With the default
table, the ratio also holds its fixed-interval correction and its prior on the tail."""


def record_floods(api, gauge, name):
    work = api.compute(
        "runoff", gauge_id=gauge, catchment=CATCHMENTS[name], return_periods_years=PERIODS, seed=1
    )
    curve = work["result"]["flood_frequency"]
    for n, period in enumerate(PERIODS):
        bounds = f"{curve['lower_m3_per_s'][n]:.2f} to {curve['upper_m3_per_s'][n]:.2f}"
        report(f"{name}, {period} y: the record ({bounds})", curve["peak_m3_per_s"][n], "m3/s")
    return dict(zip(PERIODS, curve["peak_m3_per_s"], strict=True))


def compare(api):
    gauge = api.load(record_path(RECORD).read_bytes())
    floods = {name: record_floods(api, gauge, name) for name in CATCHMENTS}
    for table_name, table_options in TABLES.items():
        table = api.compute("ddf-tables", gauge_id=gauge, seed=1, **table_options)["id"]
        for storm_name, options in STORMS.items():
            print(f"{storm_name}, {table_name}, over the record's flood:")
            storms = api.compute(
                "design-storms", ddf_table_id=table, return_periods_years=PERIODS, seed=1, **options
            )
            for name, catchment in CATCHMENTS.items():
                work = api.compute("runoff", design_storm_id=storms["id"], catchment=catchment)
                goal = GOALS[storm_name] if table_name == "GEV table" else None
                show(name, work, floods[name], goal)


def show(name, work, floods, goal):
    for critical in work["result"]["critical_durations"]:
        period, peak = critical["return_period_years"], critical["mean_m3_per_s"]
        ratio, limit = peak / floods[period], {}
        if goal:
            limit = {"at_least": goal[0]} if ratio < 1 else {"at_most": goal[1]}
        what = f"  {name}, {period:g} y: {peak:.3f} m3/s from {critical['duration_minutes']} min"
        report(what, ratio, "", **limit)
    warnings = ", ".join(f"{each['code']} ({each['severity']})" for each in work["warnings"])
    print(f"    warnings: {warnings or 'none'}")


def main():
    with service(workers=1) as stack:
        compare(stack.api)
