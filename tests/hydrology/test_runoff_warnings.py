"""When runoff's warnings fire and how severely, and which warnings of the rain it passes on."""

import numpy as np
import pytest

from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.hydrology.frequency.table import Depths
from hyeto.hydrology.runoff.balance import RainTotals, WaterVolumes
from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.continuous import RoutedYears
from hyeto.hydrology.runoff.ensemble import StormSet
from hyeto.hydrology.runoff.floods import floods_from_storms, floods_from_years
from hyeto.hydrology.runoff.inheritance import warnings_from_simulation, warnings_from_storms
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.warnings import routing_warnings
from tests.support.catchments import channel, network_of, plane

PAVED = Catchment(planes=[plane(length=300, width=300, n=0.015)])
"""It responds to the storms below in about 10 minutes."""
MOOR = Catchment(planes=[plane(length=1500, width=300, n=0.4)])
"""It responds in about 8 hours."""
ROWS = [5, 10, 30, 60, 180, 360, 720, 1440]


def design_mm(minutes):
    return 20 * minutes / (minutes + 10) ** 0.75


TABLE = Depths(
    durations_minutes=ROWS,
    return_periods_years=[100],
    depth_mm=[[design_mm(row)] for row in ROWS],
    lower_mm=None,
    upper_mm=None,
    interval=None,
)


def storm(depth_mm, step):
    size = {"duration_minutes": step * len(depth_mm), "total_mm": sum(depth_mm)}
    return Hyetograph(
        name="C", return_period_years=100, uplift_percent=0, depth_mm=depth_mm, **size
    )


def nested(*durations, step=5, block=None):
    storms, block = [], block or step
    for minutes in durations:
        blocks = np.diff(design_mm(np.arange(0, minutes + 1, block)))
        ordered = np.r_[blocks[1::2][::-1], blocks[::2]]
        storms.append(storm(list(np.repeat(ordered * step / block, block // step)), step))
    return StormSet("s", step, storms, nested=True)


def steady(*durations):
    return StormSet("s", 1, [storm([design_mm(d) / d] * d, 1) for d in durations])


def severities(warnings):
    return {warning.code: warning.severity for warning in warnings}


def warned(catchment, *storm_sets):
    return severities(floods_from_storms(catchment, storm_sets, 16)[1])


def test_the_severity_of_a_step_follows_the_peak_that_it_hides():
    [finest] = floods_from_storms(PAVED, [nested(240, step=1)], 16)[0].floods
    for step, lowest, highest, severity in [
        (2, 0.97, 1.03, None),
        (15, 0.7, 0.85, "serious"),
        (60, 0, 0.5, "serious"),
    ]:
        result, warnings = floods_from_storms(PAVED, [nested(240, step=step)], 16)
        assert lowest < result.floods[0].peak_m3_per_s / finest.peak_m3_per_s < highest
        assert severities(warnings).get("coarse_rain_step") == severity
    assert warned(PAVED, nested(240, step=10)) == {"coarse_rain_step": "check"}
    assert warned(MOOR, nested(1440, step=60)) == {}


def test_a_nested_storm_of_steady_hours_is_as_coarse_as_an_hourly_one():
    assert warned(PAVED, nested(240, block=60)) == {"coarse_rain_step": "serious"}


def test_losses_that_take_all_of_a_days_rain_do_not_hide_the_step():
    found = severities(routing_warnings(Network(PAVED), 0, 1440))
    assert found == {"no_runoff": "serious", "coarse_rain_step": "serious"}


@pytest.mark.parametrize(
    ("catchment", "storms", "severity"),
    [
        (PAVED, nested(1440), None),
        (PAVED, nested(30, 60, 360), None),
        (MOOR, nested(60), "serious"),
        (MOOR, nested(60, 1440), None),
        (PAVED.replace(loss={"initial_mm": 25}), nested(60), "serious"),
        (PAVED.replace(loss={"initial_mm": 25}), nested(1440), None),
        (PAVED, steady(5, 10, 60), None),
        (PAVED, steady(30, 60), "check"),
        (PAVED, steady(10, 60), "note"),
        (PAVED, steady(1440), "serious"),
        (MOOR, steady(30, 60), "serious"),
    ],
)
def test_the_edge_is_reported_only_where_another_storm_could_be_worse(catchment, storms, severity):
    assert warned(catchment, storms).get("critical_duration_at_edge") == severity


@pytest.mark.parametrize(("factor", "fires"), [(1.001, False), (1.2, True)])
def test_depths_are_mixed_only_if_they_really_differ(factor, fires):
    storms = StormSet("s", 5, [storm([10, 10], 5), storm([10 * factor] * 2, 5)])
    assert ("mixed_depths" in warned(PAVED, storms)) == fires


@pytest.mark.parametrize(
    ("slope", "width", "severity"),
    [(0.01, 1000, None), (3e-4, 10, "note"), (3e-4, 500, "check"), (1e-5, 5000, "serious")],
)
def test_a_flat_plane_matters_by_its_flatness_and_its_share_of_the_flow(slope, width, severity):
    planes = [plane("flat", "channel", width=width, slope=slope), plane("b", "channel", width=1000)]
    network = network_of(planes, [channel(bottom=20, n=0.06)])
    found = severities(routing_warnings(network, 50 / network.mm_per_hour(1), 1))
    assert found.get("kinematic_assumption_weak") == severity


def from_years(catchment, peaks, rng, **options):
    routed = RoutedYears(peaks, RainTotals(1, 1), WaterVolumes(1, 1, 1, 0))
    usual = {"step_minutes": 1, "all_rain": True, "distribution": "gev", "confidence": 0.9}
    return floods_from_years(catchment, routed, [10, 100], rng=rng, **usual | options)


def test_a_simulation_is_judged_by_its_measured_years_and_its_light_rain(rng):
    peaks, wetted = rng.gumbel(3, 0.5, 60), PAVED.replace(loss={"initial_mm": 15})
    for catchment, options, expected in [
        (wetted, {}, {}),
        (wetted, {"real_years": 20}, {"far_extrapolation": "note"}),
        (wetted, {"all_rain": False}, {"no_antecedent_rain": "check"}),
        (PAVED, {"all_rain": False}, {"no_antecedent_rain": "note"}),
    ]:
        assert severities(from_years(catchment, peaks, rng, **options)[1]) == expected


def test_years_without_flow_do_not_distort_the_fit(rng):
    # With flow in half of the years, the 10- and 100-year floods are their 5- and 50-year ones.
    wet = 3 - np.log(-np.log((np.arange(100) + 0.5) / 100))
    result, warnings = from_years(PAVED, np.append(wet, np.zeros(100)), rng)
    assert result.flood_frequency.peak_m3_per_s == pytest.approx([4.5, 6.9], rel=0.02)
    assert severities(warnings) == {"years_without_flow": "note"}
    _, warnings = from_years(PAVED, np.append(wet[-3:], np.zeros(100)), rng)
    assert severities(warnings) == {"years_without_flow": "serious"}


def warning(code, *durations):
    return ResultWarning.model_validate(
        {"code": code, "message": "", "durations_minutes": durations}
    )


@pytest.mark.parametrize(
    ("catchment", "storms", "earlier", "passes"),
    [
        (PAVED, steady(720), warning("weak_bursts"), True),
        (MOOR, steady(360), warning("weak_bursts"), False),
        (PAVED, steady(5, 10, 720), warning("weak_bursts"), False),
        (PAVED, nested(1440), warning("trend", 10), True),
        (PAVED, nested(1440), warning("trend", 1440), False),
        (PAVED.replace(loss={"initial_mm": 25}), nested(1440), warning("trend", 1440), True),
        (PAVED, steady(500), warning("trend", 720), True),
        (MOOR, nested(1440), warning("dominant_value", 5, 10), False),
        (MOOR, nested(1440), warning("data_left_out"), True),
        (PAVED, nested(60, step=1), warning("finer_than_table"), True),
        (MOOR, nested(1440), warning("finer_than_table"), False),
        (PAVED, steady(60), warning("finer_than_record"), True),
        (MOOR, steady(360), warning("finer_than_record"), False),
    ],
)
def test_a_storms_warning_passes_on_if_the_catchment_feels_it(catchment, storms, earlier, passes):
    result, _ = floods_from_storms(catchment, [storms], 16)
    passed = list(warnings_from_storms([earlier], Network(catchment), result, storms, TABLE, 60))
    assert passed == [earlier.replace(durations_minutes=())] * passes


def test_a_simulations_warning_passes_on_if_the_catchment_feels_it():
    earlier = [warning("storms_only"), warning("failed_checks", 1440), warning("poor_fit")]
    for catchment, codes in [(PAVED, ["poor_fit"]), (MOOR, ["failed_checks", "poor_fit"])]:
        passed = warnings_from_simulation(earlier, Network(catchment), [1, 3], ROWS)
        assert [each.code for each in passed] == codes
