"""A Poisson count of storms, each with a duration, a depth, a wait and a pattern."""

from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.values import DurationMinutes, StepMinutes, Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.distributions.nataf import is_positive_definite
from hyeto.hydrology.events.separation import find_events
from hyeto.hydrology.generators import placement
from hyeto.hydrology.generators.event.fitting import (
    EventDiagnostics,
    EventOptions,
    characteristics,
    fit_season,
)
from hyeto.hydrology.generators.event.parameters import EventSeason
from hyeto.hydrology.generators.interface import Fit, Model, Span
from hyeto.hydrology.generators.season_search import find_seasons, season_differences
from hyeto.hydrology.generators.storm_counts import incomplete_storms, require_storms
from hyeto.hydrology.patterns.classification import classify
from hyeto.hydrology.patterns.generator import Pattern, draw_patterns
from hyeto.hydrology.patterns.odds import PatternOdds, count_odds
from hyeto.hydrology.patterns.shapes import rebin, storm_shapes
from hyeto.hydrology.seasons import check_seasons, season_name
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps

_LONGEST_STORM_MINUTES = 60 * MINUTES_PER_DAY


class EventModel(Model):
    """The storm-event model. It holds the events alone, not the lighter rain between them."""

    kind: ClassVar[str] = "event"
    options_type: ClassVar[type[Value]] = EventOptions
    diagnostics_type: ClassVar[type[Value]] = EventDiagnostics
    all_rain: ClassVar[bool] = False

    step_minutes: StepMinutes = 60
    dry_gap_minutes: DurationMinutes = 60
    """The least dry spell between storms."""
    seasons: list[EventSeason]
    patterns: Annotated[list[Pattern], Field(min_length=1, max_length=12)]
    pattern_odds: PatternOdds | None = None
    """Without them, a pattern is drawn in proportion to its count."""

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
            room = max(season.duration_minutes.mean, self.step_minutes)
            room += max(self.dry_gap_minutes, self.step_minutes)
            placement.check_room(season.months, season.storms_per_year * room)
        return self

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        assert isinstance(options, EventOptions)
        criteria = options.events.criteria_for(series)
        events = find_events(series, criteria)
        require_storms(series, len(events.complete))
        shapes = storm_shapes(events, options.patterns.ordinates)
        classified = classify([shapes], options.patterns, rng, compare=False)
        month = events.complete.month % 12 + 1
        storms = characteristics(events)[:, ~events.touches_missing]
        seasons = options.seasons or find_seasons(month, storms)
        fits = [fit_season(events, months, options) for months in seasons]
        classes = classified.classification.odds
        model = cls(
            step_minutes=series.step_minutes,
            dry_gap_minutes=criteria.dry_gap_minutes + criteria.strict,
            seasons=[season for season, _, _ in fits],
            patterns=[
                Pattern(name=p.name, count=p.count, mass_curve=p.mass_curve, generator=p.generator)
                for p in classified.classification.patterns
            ],
            pattern_odds=count_odds(
                classified.shapes,
                classified.labels,
                seasons,
                classes.depth_edges_mm,
                classes.duration_edges_minutes,
            ),
        )
        diagnostics = EventDiagnostics(
            criteria=criteria,
            events=len(events),
            incomplete_events=int(events.touches_missing.sum()),
            seasons=[report for _, report, _ in fits],
            season_differences=season_differences(month, storms, seasons),
        )
        warnings = classified.warnings + [each for _, _, some in fits for each in some]
        warnings += incomplete_storms(events)
        return Fit(model, options.model_copy(update={"seasons": seasons}), diagnostics, warnings)

    @property
    def native_step_minutes(self) -> int:
        return self.step_minutes

    def warnings(self) -> list[ResultWarning]:
        warnings = [
            ResultWarning(
                code="unreachable_correlations",
                message=f"The laws of {season_name(season.months)} cannot have the given "
                "correlations together, so the nearest possible ones are used.",
            )
            for season in self.seasons
            if season.normal_space[1] or not is_positive_definite(season.normal_space[0])
        ]
        part = max(s.duration_minutes.mean for s in self.seasons) / len(self.patterns[0].mass_curve)
        if part > 2.5 * self.step_minutes:
            message = (
                f"A pattern's ordinate spans about {part:.0f} minutes, so maxima of shorter "
                "durations are too low. The resampled_event model keeps the gauge's own step."
            )
            warnings.append(ResultWarning(code="coarse_patterns", message=message))
        for pattern in self.patterns:
            drawn = pattern.draw(500, np.random.default_rng(0)).mean(axis=0).cumsum()
            if np.abs(drawn - pattern.mass_curve).max() > 0.1:
                message = (
                    f"Storms drawn from pattern {pattern.name}'s generator do not average to its "
                    "mass curve. Simulations use the generator."
                )
                warnings.append(ResultWarning(code="generator_off_curve", message=message))
        return warnings

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        months = [season.months for season in self.seasons]
        rates = [season.storms_per_year for season in self.seasons]
        arrivals = placement.draw_arrivals(span, months, rates, step_minutes, rng)
        storms = np.empty((3, arrivals.season.size))
        for number, season in enumerate(self.seasons):
            inside = np.flatnonzero(arrivals.season == number)
            storms[:, inside] = season.draw(inside.size, rng)
        minutes, depth_mm, waits = storms
        minutes = np.clip(minutes, step_minutes, _LONGEST_STORM_MINUTES)
        steps = np.rint(minutes / step_minutes).astype(np.int64)

        if self.pattern_odds:
            month = np.array([each[0] - 1 for each in months])[arrivals.season]
            odds = self.pattern_odds.given(month, depth_mm, steps * step_minutes)
        else:
            counts = np.array([pattern.count for pattern in self.patterns])
            odds = np.tile(counts / counts.sum(), (steps.size, 1))
        _, ordinates = draw_patterns(self.patterns, odds, rng)
        parts = np.full(steps.size, ordinates.shape[1])
        rain = rebin((ordinates * depth_mm[:, None]).ravel(), parts, steps)

        gap_steps = -(-self.dry_gap_minutes // step_minutes)
        starts = placement.place(arrivals, steps, waits, gap_steps, rng)
        return placement.lay_out(starts, steps, rain)
