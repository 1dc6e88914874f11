"""Cases for event sets and classifications, and the rows that other requests share with them."""

from tests.options.case import becomes, cases, falls, nested_cases, rises
from tests.options.sources import (
    DAILY,
    FLAWED,
    GAPPY_NEIGHBOUR,
    HOURLY,
    NEIGHBOUR,
    OTHER,
    TWO_SEASONS,
    events_of,
)


def event_rows(count, counts_events=True):
    """Rows for an `EventRule`. `count` is the path of the number of events, or of a stand-in."""
    either = {"min_depth_mm": 20, "min_peak_mm_per_hour": 5}
    rows = [
        ({}, "preset", "wu-storm-events", falls),
        ({}, "storms_per_year", 10, becomes(10 * 11, rel=0.03)),
        ({"min_depth_mm": 5}, "dry_gap_minutes", 2880, falls),
        ({"min_depth_mm": 5}, "dry_gap_method", "rank_correlation", falls),
        (either, "min_depth_mm", 10, rises),
        (either, "min_peak_mm_per_hour", 3, rises),
        (either, "peak_window_minutes", 360, falls),
        (either, "combine", "and", falls),
        (either, "min_duration_minutes", 360, falls),
        (either, "strict", True, falls),  # Some storms have a peak of exactly 5 mm/h.
    ]
    return [(*row, count, expect if counts_events else None) for *row, expect in rows]


def pattern_rows(odds):
    """Rows for `PatternOptions`. `odds` is the path of the patterns' odds beside `patterns`."""
    counts, generator = "patterns[*].count", "patterns[0].generator"
    return [
        ({}, "groups", 3, "patterns.length", becomes(3)),
        ({}, "ordinates", 6, "patterns[0].mass_curve.length", becomes(6)),
        ({}, "basis", "hyetograph", counts),
        ({}, "standardise", False, counts),
        ({}, "method", "ward", counts),
        ({"base_ordinate": 1}, "base_ordinate", 2, f"{generator}.marginals"),
        ({}, "correlation", "nataf", f"{generator}.normal_correlations"),
        ({}, "seasons", TWO_SEASONS, f"{odds}.counts.length", becomes(2)),
        ({}, "duration_edges_minutes", [360], f"{odds}.counts"),
        ({}, "depth_edges_mm", [20], f"{odds}.counts"),
    ]


def day_rows(wet_days):
    """Rows for a `DayRule`. `wet_days` is the path of a count that grows with the wet days."""
    return [({}, "wet_threshold_mm", 5, wet_days, falls), ({}, "day_start_hour", 9, wet_days)]


FEW_PATTERNS = {"groups": 2, "ordinates": 4}

_EVERY_STORM = {"gauge_ids": [HOURLY], "min_depth_mm": 10}
_BASIN = {"gauge_ids": [DAILY, NEIGHBOUR, GAPPY_NEIGHBOUR], "areal": {}}
_CLASSIFICATION = {"event_set_id": events_of(HOURLY)} | FEW_PATTERNS


def drawn_storm(api, classification_id):
    """A decomposition shows only in the storms that are drawn with it."""
    request = {"depth_mm": 50, "duration_minutes": 240, "count": 2, "seed": 1}
    storms = api.compute("design-storms", classification_id=classification_id, **request)
    return storms["result"]["hyetographs"][0]["depth_mm"]


CASES = [
    *nested_cases("event-sets", {"gauge_ids": [HOURLY]}, event_rows("count")),
    *nested_cases("event-sets", {"gauge_ids": [HOURLY], "method": "rain_run"}, day_rows("count")),
    *cases(
        "event-sets",
        _EVERY_STORM,
        ("gauge_ids", [HOURLY, OTHER], "count", rises),
        ("record_versions", [1], "count", rises),
    ),
    # A cluster is cut at a trough, so there are more clusters than runs.
    *cases("event-sets", {"gauge_ids": [DAILY]}, ("method", "rain_run", "count", falls)),
    *cases(
        "event-sets",
        {"gauge_ids": [FLAWED], "min_depth_mm": 500},
        ("keep_flagged", True, "count", becomes(1)),
    ),
    *cases(
        "event-sets",
        _BASIN,
        ("areal.min_correlation", -1, "areal.count", falls),
        ("areal.weights", [1, 5, 1], "areal.daily"),
        ("areal.min_observed_share", 0.6, "areal.count", rises),
    ),
    *nested_cases("classifications", _CLASSIFICATION, pattern_rows("odds")),
    *cases(
        "classifications",
        _CLASSIFICATION,
        ("event_set_id", events_of(OTHER), "classified_events", falls),
        ("burst_duration_minutes", 240, "patterns[*].count"),
        ("decomposition", "spectral", lambda api, job: drawn_storm(api, job["id"])),
    ),
]
