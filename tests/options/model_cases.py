"""Cases for models, simulations and disaggregations."""

from hyeto.hydrology.generators.event.hong_kong import hong_kong
from tests.options.case import becomes, cases, falls, nested_cases, rises, times
from tests.options.event_cases import FEW_PATTERNS, day_rows, event_rows, pattern_rows
from tests.options.sources import (
    DAILY,
    FLAWED,
    HOURLY,
    MODEL,
    ONE_SEASON,
    OTHER,
    OTHER_MODEL,
    TWO_SEASONS,
    simulation_of,
)


def _fit(kind, gauge=HOURLY, **options):
    return {"gauge_id": gauge, "kind": kind, "options": {"seasons": ONE_SEASON} | options}


def _simulated_mm(api, job):
    simulation = api.compute("simulations", model_id=job["id"], years=5, seed=1)
    return simulation["result"]["mean_annual_maximum_mm"]


def _series_status(api, job):
    return api.get(f"simulations/{job['id']}/series").status_code


def _series_start(api, job):
    return api.read(f"simulations/{job['id']}/series", limit=1)["start"][:10]


def _derived_rain(api, job):
    return api.read(f"gauges/{job['result']['gauge_id']}/series", limit=2000)["depth_mm"]


def _pulse_cases(kind, own_option, own_value):
    """Bounds are set on the rate of storms, which is 0.007 an hour in the record."""
    fitted, rate = "parameters.seasons[0]", "parameters.seasons[0].storms_per_hour"
    fit = "diagnostics.fit"
    base = _fit(kind, OTHER, check_years=10, scales_minutes=[60, 360])
    weight = {"statistic": "skewness", "scale_minutes": 60, "factor": 10}
    bounds = {"storms_per_hour": {"lower": 0.001, "upper": 0.05}}
    bound = "options.bounds[storms_per_hour]"
    return [
        *cases(
            "models",
            base,
            ("options.seasons", TWO_SEASONS, "parameters.seasons.length", becomes(2)),
            ("options.scales_minutes", [60, 1440], rate),
            ("options.statistics", ["coefficient_of_variation", "dry_probability"], rate),
            ("options.weighting", "sampling_error", rate),
            ("options.intensity", "gamma", f"{fitted}.intensity_shape"),
            ("options.optimiser", "simplex", rate),
            ("options.check_years", 20, f"{fit}.simulated_annual_mm"),
            (f"options.{own_option}", own_value, rate),
            slow=True,
        ),
        *cases(
            "models",
            base | {"options": base["options"] | {"weights": [weight]}},
            ("options.weights[0].statistic", "autocorrelation", rate),
            ("options.weights[0].scale_minutes", 360, rate),
            ("options.weights[0].factor", 0, rate),
            slow=True,
        ),
        *cases(
            "models",
            base | {"options": base["options"] | {"bounds": bounds}},
            (f"{bound}.lower", 0.05, rate, becomes(0.05)),
            (f"{bound}.upper", 0.001, rate, becomes(0.001)),
            slow=True,
        ),
    ]


_EVENT = _fit("event", patterns=FEW_PATTERNS)
_FAMILIES = dict.fromkeys(["duration_family", "depth_family", "inter_event_family"], "gamma")
_SEASON = "parameters.seasons[0]"
_TWO_SEASONS = "options.seasons", TWO_SEASONS, "parameters.seasons.length", becomes(2)
_HONG_KONG = hong_kong().model_dump(mode="json")
_CHECKS = "diagnostics.checks[*]"
_DISAGGREGATION = {"gauge_id": OTHER, "donor_gauge_id": HOURLY}

CASES = [
    *cases(
        "models",
        _fit("resampled_event"),
        ("gauge_id", OTHER, "observed_years", becomes(6, rel=0.01)),
        ("record_version", 1, "diagnostics.fit.reference_depths_mm", times(2)),
        ("kind", "daily_cluster", "step_minutes", becomes(1440)),
        ("seed", 2, f"{_CHECKS}.simulated"),
        _TWO_SEASONS,
        ("options.dry_gap_minutes", 4320, f"{_SEASON}.storms"),
        ("options.storms_per_year", 6, "diagnostics.fit.storms", becomes(6 * 11, rel=0.02)),
        ("options.rank_window", 0, _simulated_mm),
    ),
    *cases("models", _fit("resampled_event", FLAWED), ("keep_flagged", True, f"{_SEASON}.storms")),
    *cases(
        "models",
        {"kind": "event", "parameters": _HONG_KONG},
        ("parameters", _HONG_KONG | {"dry_gap_minutes": 1440}, _simulated_mm),
    ),
    *nested_cases(
        "models", _EVENT, event_rows("diagnostics.fit.events"), "options.events.", slow=True
    ),
    *nested_cases(
        "models", _EVENT, pattern_rows("pattern_odds"), "options.patterns.", "parameters."
    ),
    *cases(
        "models",
        _EVENT,
        _TWO_SEASONS,
        ("options.patterns.decomposition", "spectral", _simulated_mm),
        ("options.shift_depth", False, f"{_SEASON}.depth_mm.minimum", becomes(0)),
    ),
    *cases(
        "models",
        _fit("event", patterns=FEW_PATTERNS, **_FAMILIES),
        *((f"options.{family}", "lognormal", _simulated_mm) for family in _FAMILIES),
    ),
    *nested_cases(
        "models", _fit("daily_cluster"), day_rows("diagnostics.fit.wet_days_per_year"), "options."
    ),
    *cases(
        "models",
        _fit("daily_cluster", DAILY),
        _TWO_SEASONS,
        ("options.depth_law", "poisson_gamma", f"{_SEASON}.day_laws[0].shape", becomes(1)),
        ("options.day_laws", 1, f"{_SEASON}.day_laws.length", becomes(1)),
        ("options.tail_power", 2, f"{_SEASON}.day_laws[0].shape", falls),
    ),
    *_pulse_cases("neyman_scott", "cell_count", "poisson"),
    *_pulse_cases("bartlett_lewis", "variant", "original"),
    *cases(
        "simulations",
        {"model_id": MODEL, "years": 4, "durations_minutes": [120]},
        ("model_id", OTHER_MODEL, "mean_annual_total_mm"),
        ("years", 8, "steps", times(2)),
        ("step_minutes", 120, "steps", times(0.5)),
        ("durations_minutes", [1440], "mean_annual_maximum_mm", rises),
        ("keep_series", False, _series_status, becomes(409)),
        ("year_start_month", 7, "mean_annual_maximum_mm"),
        ("year_start_month", 7, _series_start, becomes("0001-07-01")),
        ("seed", 2, "mean_annual_total_mm"),
    ),
    *cases(
        "disaggregations",
        _DISAGGREGATION,
        ("gauge_id", DAILY, "wet_days", rises),
        ("record_version", 1, "record.total_mm"),
        ("donor_gauge_id", FLAWED, "donor_wet_days", falls),
        ("donor_record_version", 1, _derived_rain),
        ("day_start_hour", 9, "wet_days"),
        ("step_minutes", 120, "record.steps", times(0.5)),
        ("season_window_days", 183, _derived_rain),
        ("neighbours", 1, _derived_rain),
        ("exclude_same_year", True, _derived_rain),
        ("seed", 2, _derived_rain),
    ),
    *cases(
        "disaggregations",
        {"simulation_id": simulation_of(MODEL), "donor_gauge_id": FLAWED},
        ("simulation_id", simulation_of(OTHER_MODEL), "record.total_mm"),
        ("day_start_hour", 9, "wet_days"),
        ("keep_flagged", True, "donor_wet_days", rises),
    ),
    *cases(
        "disaggregations",
        {"gauge_id": FLAWED, "donor_gauge_id": OTHER},
        ("keep_flagged", True, "record.total_mm", rises),
    ),
]
