"""The resampled-event model, which scales observed storms to a random severity.

The model is this project's own. Like the storm-event model, it draws a Poisson number of storms,
each with a size and a pattern. It differs in three ways: storms keep the gauge's own step, they
include the light rain around their bursts, and they are chosen by severity instead of depth.
"""

from functools import cached_property, lru_cache
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, ValidatorFunctionWrapHandler, field_validator, model_validator
from pydantic.dataclasses import dataclass
from scipy.special import boxcox

from hyeto.core.values import DurationMinutes, NonNegative, Positive, StepMinutes, Value, up_to
from hyeto.core.warnings.shared import THIN_SEASON
from hyeto.hydrology.arrays import FloatArray, IntArray, ceil_div
from hyeto.hydrology.events.separation import Events, separate
from hyeto.hydrology.generators import placement, storm_counts
from hyeto.hydrology.generators.interface import Fit, Model, Span
from hyeto.hydrology.generators.season_search import find_seasons
from hyeto.hydrology.seasons import BySeason, Seasons, check_seasons, season_name, season_of
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps
from hyeto.hydrology.statistics import TestResult, l_moments
from hyeto.hydrology.windows import steps_of, window_maxima

_MAX_STORM_MINUTES = 7 * MINUTES_PER_DAY
_MAX_STORMS = 600_000
"""More than this do not fit in a body of 16 MB."""
_PRIOR_SHAPE = 0.08
_PRIOR_STORMS = 400
_REFERENCE_STORMS_PER_YEAR = 2
_MIN_STORMS_IN_SEASON = 10

Depth = Annotated[float, Field(ge=0, le=5000)]


_shared_float = lru_cache(2**14)(float)


# A model may hold 600,000 storms, and each would take several times the memory as a `Value`.
@dataclass(slots=True, config=Value.model_config)
class Storm:
    """An observed storm that a simulation can scale."""

    severity: Annotated[float, Field(ge=1e-3, le=1e3)]
    """For each duration, divide the storm's greatest depth by that duration's reference depth.
    The severity is the largest of these ratios."""
    depth_mm: Annotated[list[Depth], Field(min_length=1), up_to(_MAX_STORM_MINUTES)]
    """The depth in each step."""

    @field_validator("depth_mm", mode="wrap")
    @classmethod
    def _spare_memory(cls, given: Any, check: ValidatorFunctionWrapHandler) -> list[float]:
        """Keep a list of floats without copying it, and let equal whole numbers share a float."""
        depths_mm: list[float] = check(given)
        if isinstance(given, list) and set(map(type, given)) == {float}:
            return given
        return [_shared_float(depth_mm + 0.0) for depth_mm in depths_mm]  # The sum is never -0.0.


class ResampledSeason(placement.PoissonSeason):
    """A season's storms. Severity above the threshold has a generalised Pareto distribution."""

    severity_threshold: Annotated[NonNegative, Field(le=1e3)]
    """The threshold of the generalised Pareto distribution."""
    severity_scale: Annotated[Positive, Field(le=1e3)]
    """The scale of the generalised Pareto distribution."""
    severity_shape: Annotated[float, Field(ge=-1, le=0.5)]
    """A positive shape gives a heavy tail."""
    storms: Annotated[list[Storm], Field(min_length=1), up_to(_MAX_STORMS)]
    """The observed storms that a simulation scales."""


class ResampledOptions(Value):
    """The options for fitting the resampled-event model."""

    dry_gap_minutes: DurationMinutes = 720
    """The dry spell that separates storms."""
    storms_per_year: Annotated[float, Field(ge=1, le=50)] = 12
    """This many of the most severe storms are kept, but never more than half of all storms."""
    seasons: Seasons | None = None
    """Each season is a list of months. By default, Kolmogorov-Smirnov tests find them."""
    rank_window: Annotated[int, Field(ge=0, le=1000)] = 20
    """A simulation picks an observed storm within this many ranks of the drawn severity."""


class ResampledDiagnostics(Value):
    """The storms to which the resampled-event model was fitted."""

    durations_minutes: list[int]
    """The durations by which a storm's severity is measured."""
    reference_depths_mm: list[float]
    """For each duration, this is the mean depth of the largest storms, taking two for each year."""
    storms: int
    """The number of storms."""
    incomplete_storms: int
    """The number of storms that touch missing data."""
    observed_shape: float
    """This is the shape before it is averaged with 0.08, which has the weight of 400 storms."""
    dispersion: list[TestResult | None]
    """For each season, this tests whether the yearly storm counts are Poisson."""


class ResampledEventModel(Model):
    """A model that draws a severity, and scales an observed storm of similar severity to it."""

    kind: ClassVar[str] = "resampled_event"
    options_type: ClassVar[type[Value]] = ResampledOptions
    diagnostics_type: ClassVar[type[Value]] = ResampledDiagnostics
    all_rain: ClassVar[bool] = False

    step_minutes: StepMinutes
    """The step of the storms' depths."""
    dry_gap_minutes: DurationMinutes
    """The dry spell that separates storms."""
    rank_window: Annotated[int, Field(ge=0, le=1000)] = 20
    """A simulation picks an observed storm within this many ranks of the drawn severity."""
    seasons: BySeason[ResampledSeason]
    """The storms of each season. Each month must be in exactly one season."""

    @model_validator(mode="after")
    def _check_seasons(self) -> Self:
        check_seasons([season.months for season in self.seasons])
        gap_minutes = max(self.dry_gap_minutes, self.step_minutes)
        for season in self.seasons:
            steps = float(np.mean([len(storm.depth_mm) for storm in season.storms]))
            season.check_storms_fit(steps * self.step_minutes + gap_minutes)
        return self

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        """Keep the most severe storms, and fit a generalised Pareto distribution to their severity.

        All seasons share the threshold and the shape. A season's scale is its mean excess over the
        threshold times (1 - shape). A season with fewer than ten storms uses the whole year's.
        """
        assert isinstance(options, ResampledOptions)
        all_storms = separate(series, options.dry_gap_minutes)
        storm_counts.require_storms(series, len(all_storms.complete) // 2)
        widths = _severity_widths(series.step_minutes)
        severities, reference_mm = _severities(all_storms, widths)
        count = int(min(options.storms_per_year * series.observed_years, len(all_storms) / 2))
        threshold = _threshold(severities, count)
        events, severity = all_storms[severities > threshold], severities[severities > threshold]
        complete, severity = events.complete, severity[~events.touches_missing]
        storm_counts.require_storms(series, len(complete))

        peak_share = complete.maxima(widths[:1])[:, 0] / complete.depth_mm
        characteristics = np.array([complete.duration_minutes, severity, peak_share])
        season_months = options.seasons or find_seasons(complete.month % 12 + 1, characteristics)
        season = season_of(complete.month, season_months)
        excess, storms = severity - threshold, _observed_storms(complete, severity)
        members, warnings = [], []
        for number, months in enumerate(season_months):
            inside = np.flatnonzero(season == number)
            if inside.size < _MIN_STORMS_IN_SEASON:
                inside = np.arange(season.size)
                warnings.append(THIN_SEASON(season=season_name(months), source="the whole year"))
            members.append(inside)
        mean_excess = np.array([excess[inside].mean() for inside in members])
        observed_shape, shape = _pareto_shape(excess / mean_excess[season])

        seasons = [
            ResampledSeason(
                months=months,
                storms_per_year=storm_counts.storms_per_year(events, months),
                severity_threshold=threshold,
                severity_scale=mean * (1 - shape),
                severity_shape=shape,
                storms=[storms[position] for position in inside],
            )
            for months, inside, mean in zip(season_months, members, mean_excess, strict=True)
        ]
        diagnostics = ResampledDiagnostics(
            durations_minutes=(widths * series.step_minutes).tolist(),
            reference_depths_mm=reference_mm.tolist(),
            storms=len(events),
            incomplete_storms=len(events) - len(complete),
            observed_shape=observed_shape,
            dispersion=[storm_counts.count_dispersion(events, months) for months in season_months],
        )
        model = cls.based_on(options, step_minutes=series.step_minutes, seasons=seasons)
        warnings += storm_counts.incomplete_storm_warnings(events)
        return Fit(model, options.replace(seasons=season_months), diagnostics, warnings)

    @property
    def native_step_minutes(self) -> int:
        """The step of the observed storms."""
        return self.step_minutes

    @cached_property
    def _storm_arrays(self) -> tuple[IntArray, FloatArray, IntArray, FloatArray]:
        """All storms, sorted by season and then by severity.

        The arrays hold the edges of the seasons in that order, each storm's severity, its number
        of steps, and the depths of all steps end to end.
        """
        by_season = (sorted(season.storms, key=lambda s: s.severity) for season in self.seasons)
        storms = [storm for season in by_season for storm in season]
        return (
            np.cumsum([0, *(len(season.storms) for season in self.seasons)]),
            np.array([storm.severity for storm in storms]),
            np.array([len(storm.depth_mm) for storm in storms]),
            np.concatenate([storm.depth_mm for storm in storms]),
        )

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        """Return the rain in mm of observed storms, each scaled to a drawn severity.

        For a uniform u, severity = threshold + scale ((1 - u)^-shape - 1) / shape.
        """
        arrivals = placement.draw_arrivals(span, self.seasons, step_minutes, rng)
        edges, observed, lengths, rain = self._storm_arrays
        severity, chosen = np.empty(arrivals.season.size), np.empty_like(arrivals.season)
        for number, season in enumerate(self.seasons):
            inside = np.flatnonzero(arrivals.season == number)
            excess = boxcox(1 / (1 - rng.random(inside.size)), season.severity_shape)
            severity[inside] = season.severity_threshold + season.severity_scale * excess
            first, stop = edges[number : number + 2]
            rank = first + np.searchsorted(observed[first : stop - 1], severity[inside])
            low = np.maximum(rank - self.rank_window, first)
            chosen[inside] = rng.integers(low, np.minimum(rank + self.rank_window + 1, stop))
        steps = lengths[chosen]
        depth_mm = rain[steps_of((np.cumsum(lengths) - lengths)[chosen], steps)]
        depth_mm *= np.repeat(severity / observed[chosen], steps)
        waits = rng.exponential(size=steps.size)
        gap_steps = ceil_div(self.dry_gap_minutes, step_minutes)
        starts = placement.draw_starts(arrivals, steps, waits, gap_steps, rng)
        return placement.lay_out(starts, steps, depth_mm)


def _severities(storms: Events, widths: IntArray) -> tuple[FloatArray, FloatArray]:
    """Return each storm's severity, and the reference depth in mm for each width in steps."""
    maxima = storms.maxima(widths)
    count = round(_REFERENCE_STORMS_PER_YEAR * storms.series.observed_years)
    reference_mm = np.sort(maxima[~storms.touches_missing], axis=0)[-count:].mean(axis=0)
    return (maxima / reference_mm).max(axis=1), reference_mm


def _pareto_shape(excess: FloatArray) -> tuple[float, float]:
    """Return the shape by L-moments, 2 - l1 / l2, and its weighted mean with the prior shape."""
    mean, l_scale, _, _ = l_moments(excess)
    observed = max(2 - mean / max(l_scale, 1e-9), -1)
    weight = excess.size / (excess.size + _PRIOR_STORMS)
    return observed, min(_PRIOR_SHAPE + weight * (observed - _PRIOR_SHAPE), 0.5)


def _severity_widths(step_minutes: int) -> IntArray:
    """Return the durations that define severity, in steps: up to a day, or 3 at a daily gauge."""
    minutes = np.array([step_minutes, 15, 60, 120, 360, 720, 1440, min(3 * step_minutes, 4320)])
    return np.unique(ceil_div(minutes, step_minutes))


def _threshold(severities: FloatArray, count: int) -> float:
    """Return a severity that the `count` most severe storms exceed.

    It lies midway to the next lower severity, so that storms of equal severity are all kept.
    """
    lowest_kept = np.sort(severities)[-count]
    below = severities[severities < lowest_kept - 1e-9]
    return float((lowest_kept + (below.max() if below.size else 0.9 * lowest_kept)) / 2)


def _observed_storms(events: Events, severity: FloatArray) -> list[Storm]:
    """Return the storms to store. One that lasts over a week is cut to its wettest week."""
    max_steps = _MAX_STORM_MINUTES // events.series.step_minutes
    _, starts = window_maxima(events.series.wet, events.first, events.stop, np.array([max_steps]))
    stops = np.minimum(starts[:, 0] + max_steps, events.stop)
    return [
        Storm(severity=value, depth_mm=np.trim_zeros(events.series.depth_mm[start:stop]).tolist())
        for value, start, stop in zip(severity, starts[:, 0], stops, strict=True)
    ]
