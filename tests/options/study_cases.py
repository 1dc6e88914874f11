"""Cases for studies. Each measures the part that the option steers.

The options of a study's table are tested in tests/api/test_studies.py.
"""

from tests.options.case import becomes, cases, falls, nested_cases, rises, times
from tests.options.event_cases import (
    FEW_PATTERNS,
    day_rows,
    drawn_storm,
    event_rows,
    pattern_rows,
)
from tests.options.sources import FLAWED, HOURLY, OTHER

_STUDY = {
    "gauge_id": HOURLY,
    "model_kind": "event",
    "patterns": FEW_PATTERNS,
    "durations_minutes": [60, 120],
    "return_periods_years": [5, 10],
    "storm_durations_minutes": [60],
    "storm_return_periods_years": [10],
}
_OF_DAYS = _STUDY | {"event_method": "rain_run", "model_kind": "daily_cluster"}
_EVENTS, _FIT = "event_set.result.count", "model.result.diagnostics.fit"
_DEPTHS = "ddf_table.result.depth_mm"
_STORMS = "design_storms[*].result.hyetographs[0].total_mm"
_ENSEMBLE = "pattern_ensemble.result.hyetographs"


def _drawn_storm(api, job):
    return drawn_storm(api, job["result"]["classification"]["id"])


CASES = [
    *cases(
        "studies",
        _STUDY,
        ("gauge_id", OTHER, _DEPTHS),
        ("record_version", 1, _DEPTHS, times(2, rel=0.02)),
        ("record_version", 1, "event_set.result.gauges[0].criteria.min_depth_mm", times(2)),
        ("record_version", 1, "model.result.parameters.seasons[0].depth_mm.mean", rises),
        ("event_method", "rain_run", _EVENTS, rises),
        ("model_kind", "daily_cluster", "model.result.step_minutes", becomes(1440)),
        ("storm_durations_minutes", [120], _STORMS, rises),
        ("storm_durations_minutes", [120], f"{_ENSEMBLE}[0].total_mm", rises),
        ("storm_return_periods_years", [5], _STORMS, falls),
        ("storm_return_periods_years", [5], f"{_ENSEMBLE}[0].total_mm", falls),
        ("seed", 2, "model.result.diagnostics.checks[*].simulated"),
        ("seed", 2, "ddf_table.result.upper_mm"),
    ),
    *cases(
        "studies",
        _STUDY | {"gauge_id": FLAWED},
        ("keep_flagged", True, "event_set.result.gauges[0].observed_years", rises),
        ("keep_flagged", True, "model.result.observed_years", rises),
        ("keep_flagged", True, "pattern_ensemble.result.left_out.length", becomes(0)),
        slow=True,
    ),
    *nested_cases("studies", _OF_DAYS, day_rows(_EVENTS), "days.", slow=True),
    *nested_cases("studies", _OF_DAYS, day_rows(f"{_FIT}.wet_days_per_year"), "days.", slow=True),
    *nested_cases("studies", _STUDY, event_rows(_EVENTS), "events.", slow=True),
    *nested_cases("studies", _STUDY, event_rows(f"{_FIT}.events"), "events.", slow=True),
    *nested_cases(
        "studies", _STUDY, pattern_rows("odds"), "patterns.", "classification.result.", slow=True
    ),
    *nested_cases(
        "studies",
        _STUDY,
        pattern_rows("pattern_odds"),
        "patterns.",
        "model.result.parameters.",
        slow=True,
    ),
    *cases("studies", _STUDY, ("patterns.decomposition", "spectral", _drawn_storm), slow=True),
]
