"""The storm-event model of Wu, Tung and Yang (2006).

Each season has a Poisson number of storms. Each storm has a correlated duration, depth and
inter-event time, and a pattern that spreads its depth over its duration.
"""

from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.values import DurationMinutes, StepMinutes, Value, up_to
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.models import (
    COARSE_PATTERNS,
    GENERATOR_OFF_CURVE,
    UNREACHABLE_CORRELATIONS,
)
from hyeto.hydrology.arrays import ceil_div
from hyeto.hydrology.distributions.nataf import is_positive_definite
from hyeto.hydrology.events.separation import find_events
from hyeto.hydrology.generators import placement
from hyeto.hydrology.generators.event import fitting
from hyeto.hydrology.generators.event.parameters import EventSeason
from hyeto.hydrology.generators.interface import Fit, Model, Span
from hyeto.hydrology.generators.season_search import find_seasons, season_differences
from hyeto.hydrology.generators.storm_counts import incomplete_storm_warnings, require_storms
from hyeto.hydrology.patterns.classification import classify
from hyeto.hydrology.patterns.generator import Pattern, draw_patterns
from hyeto.hydrology.patterns.odds import PatternOdds, count_odds
from hyeto.hydrology.patterns.shapes import rebin, storm_shapes
from hyeto.hydrology.seasons import QUARTERS, BySeason, check_seasons, season_name
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps

_MAX_STORM_MINUTES = 60 * MINUTES_PER_DAY
_MAX_ORDINATE_STEPS = 2.5


class EventModel(Model):
    """The storm-event model. It makes only the events, not the lighter rain between them."""

    kind: ClassVar[str] = "event"
    options_type: ClassVar[type[Value]] = fitting.EventOptions
    diagnostics_type: ClassVar[type[Value]] = fitting.EventDiagnostics
    all_rain: ClassVar[bool] = False
    error_factor: ClassVar[float] = 1.4

    step_minutes: StepMinutes = 60
    """The default step of the model's simulations."""
    dry_gap_minutes: DurationMinutes = 60
    """This is the shortest dry spell between two storms."""
    seasons: BySeason[EventSeason]
    """The storms of each season. Each month must be in exactly one season."""
    patterns: Annotated[list[Pattern], Field(min_length=1), up_to(12)]
    """The shapes that storms may have."""
    pattern_odds: PatternOdds | None = None
    """If this is null, each pattern is drawn in proportion to its count."""

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        check_seasons([season.months for season in self.seasons])
        if len({len(pattern.mass_curve) for pattern in self.patterns}) > 1:
            raise ValueError("All patterns must have the same number of ordinates.")
        if len({pattern.name for pattern in self.patterns}) < len(self.patterns):
            raise ValueError("Each pattern needs a name of its own.")
        if self.pattern_odds and len(self.pattern_odds.counts[0][0][0]) != len(self.patterns):
            raise ValueError("Each cell of pattern_odds needs one count for each pattern.")
        for season in self.seasons:
            storm_minutes = max(season.duration_minutes.mean, self.step_minutes)
            season.check_storms_fit(storm_minutes + max(self.dry_gap_minutes, self.step_minutes))
        return self

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        """Find the record's events, classify their patterns, and fit each season."""
        assert isinstance(options, fitting.EventOptions)
        criteria = options.events.criteria_for(series)
        events = find_events(series, criteria)
        require_storms(series, len(events.complete))
        shapes = storm_shapes(events, options.patterns.ordinates)
        classified = classify([shapes], options.patterns, rng, compare=False)
        month = events.complete.month % 12 + 1
        storms = fitting.storm_characteristics(events)[:, ~events.touches_missing]
        seasons = options.seasons or find_seasons(month, storms)
        fits = [fitting.fit_season(events, months, options) for months in seasons]
        classes = classified.classification.odds
        model = cls(
            step_minutes=series.step_minutes,
            # A strict gap must be exceeded, so the shortest dry spell is a minute longer.
            dry_gap_minutes=criteria.dry_gap_minutes + (1 if criteria.strict else 0),
            seasons=[season for season, _, _ in fits],
            patterns=[Pattern.based_on(pattern) for pattern in classified.classification.patterns],
            pattern_odds=count_odds(
                classified.shapes,
                classified.labels,
                seasons if classes.seasons == QUARTERS else classes.seasons,
                classes.depth_edges_mm,
                classes.duration_edges_minutes,
            ),
        )
        diagnostics = fitting.EventDiagnostics(
            criteria=criteria,
            events=len(events),
            incomplete_events=int(events.touches_missing.sum()),
            seasons=[report for _, report, _ in fits],
            season_differences=season_differences(month, storms, seasons),
        )
        warnings = classified.warnings + [warning for _, _, found in fits for warning in found]
        warnings += incomplete_storm_warnings(events)
        return Fit(model, options.replace(seasons=seasons), diagnostics, warnings)

    @property
    def native_step_minutes(self) -> int:
        """The step of the record to which the model was fitted."""
        return self.step_minutes

    @property
    def resolved_minutes(self) -> int:
        """The shortest duration within which the patterns still vary the rain.

        It is the span of one ordinate in a mean storm, in whole steps, or the step itself if that
        span is at most 2.5 steps. This rule is this project's own.
        """
        storm_minutes = max(season.duration_minutes.mean for season in self.seasons)
        steps = storm_minutes / len(self.patterns[0].mass_curve) / self.step_minutes
        return self.step_minutes * (round(steps) if steps > _MAX_ORDINATE_STEPS else 1)

    def warnings(self) -> list[ResultWarning]:
        """Warn of impossible correlations, and of patterns that are too coarse or inconsistent."""
        warnings = []
        for season in self.seasons:
            matrix, unreachable = season.normal_space
            if unreachable or not is_positive_definite(matrix):
                warnings.append(UNREACHABLE_CORRELATIONS(season=season_name(season.months)))
        if self.resolved_minutes > self.step_minutes:
            warnings.append(COARSE_PATTERNS(minutes=self.resolved_minutes))
        for pattern in self.patterns:
            mean_curve = pattern.draw(500, np.random.default_rng(0)).mean(axis=0).cumsum()
            if np.abs(mean_curve - pattern.mass_curve).max() > 0.1:
                warnings.append(GENERATOR_OFF_CURVE(pattern=pattern.name))
        return warnings

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        """Return rain in mm, by drawing the storms' number, sizes, patterns and starts in turn."""
        arrivals = placement.draw_arrivals(span, self.seasons, step_minutes, rng)
        storms = np.empty((3, arrivals.season.size))
        for number, season in enumerate(self.seasons):
            inside = np.flatnonzero(arrivals.season == number)
            storms[:, inside] = season.draw(inside.size, rng)
        minutes, depth_mm, waits = storms
        minutes = np.clip(minutes, step_minutes, _MAX_STORM_MINUTES)
        steps = np.rint(minutes / step_minutes).astype(np.int64)

        gap_steps, starts = ceil_div(self.dry_gap_minutes, step_minutes), None
        if self.pattern_odds:
            month = np.array([season.months[0] - 1 for season in self.seasons])[arrivals.season]
            if self._odds_divide_a_season:
                starts = placement.draw_starts(arrivals, steps, waits, gap_steps, rng)
                months_in = np.searchsorted(span.edges_minutes, starts * step_minutes, "right") - 1
                month = span.months[0] + months_in
            odds = self.pattern_odds.given(month, depth_mm, steps * step_minutes)
        else:
            counts = np.array([pattern.count for pattern in self.patterns])
            odds = np.tile(counts / counts.sum(), (steps.size, 1))
        _, ordinates = draw_patterns(self.patterns, odds, rng)
        ordinate_counts = np.full(steps.size, ordinates.shape[1])
        rain = rebin((ordinates * depth_mm[:, None]).ravel(), ordinate_counts, steps)

        if starts is None:
            starts = placement.draw_starts(arrivals, steps, waits, gap_steps, rng)
        return placement.lay_out(starts, steps, rain)

    @property
    def _odds_divide_a_season(self) -> bool:
        """True if a storm's pattern depends on its date, and not only on its season."""
        of_odds = self.pattern_odds.seasons if self.pattern_odds else [range(1, 13)]
        return not all(
            any(set(season.months) <= set(months) for months in of_odds) for season in self.seasons
        )
