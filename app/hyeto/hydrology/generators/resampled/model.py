"""Simulating resampled events."""

from functools import cached_property
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import boxcox

from hyeto.core.values import DurationMinutes, StepMinutes, Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators import placement
from hyeto.hydrology.generators.interface import Fit, Model, Span
from hyeto.hydrology.generators.resampled.fitting import (
    ResampledDiagnostics,
    ResampledOptions,
    fit_seasons,
)
from hyeto.hydrology.generators.resampled.parameters import ResampledSeason
from hyeto.hydrology.seasons import check_seasons
from hyeto.hydrology.series import Series, WetSteps
from hyeto.hydrology.windows import steps_of


class ResampledEventModel(Model):
    """Draws a severity, and scales to it an observed storm of about that severity."""

    kind: ClassVar[str] = "resampled_event"
    options_type: ClassVar[type[Value]] = ResampledOptions
    diagnostics_type: ClassVar[type[Value]] = ResampledDiagnostics
    all_rain: ClassVar[bool] = False

    step_minutes: StepMinutes
    dry_gap_minutes: DurationMinutes
    rank_window: Annotated[int, Field(ge=0, le=1000)] = 20
    """A storm is taken from within so many ranks of the drawn severity."""
    seasons: list[ResampledSeason]

    @model_validator(mode="after")
    def _check_seasons(self) -> Self:
        check_seasons([season.months for season in self.seasons])
        for season in self.seasons:
            steps = np.mean([len(storm.depth_mm) for storm in season.storms])
            room = float(steps) * self.step_minutes + max(self.dry_gap_minutes, self.step_minutes)
            placement.check_room(season.months, season.storms_per_year * room)
        return self

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        assert isinstance(options, ResampledOptions)
        seasons, diagnostics, warnings = fit_seasons(series, options)
        model = cls(
            step_minutes=series.step_minutes,
            dry_gap_minutes=options.dry_gap_minutes,
            rank_window=options.rank_window,
            seasons=seasons,
        )
        filled = options.model_copy(update={"seasons": [season.months for season in seasons]})
        return Fit(model, filled, diagnostics, warnings)

    @property
    def native_step_minutes(self) -> int:
        return self.step_minutes

    @cached_property
    def _storms(self) -> tuple[IntArray, FloatArray, IntArray, FloatArray]:
        """By season and then severity: where each season begins, severities, lengths and rain."""
        storms = [s for each in self.seasons for s in sorted(each.storms, key=lambda s: s.severity)]
        return (
            np.cumsum([0, *(len(season.storms) for season in self.seasons)]),
            np.array([storm.severity for storm in storms]),
            np.array([len(storm.depth_mm) for storm in storms]),
            np.concatenate([storm.depth_mm for storm in storms]),
        )

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        months = [season.months for season in self.seasons]
        rates = [season.storms_per_year for season in self.seasons]
        arrivals = placement.draw_arrivals(span, months, rates, step_minutes, rng)
        edges, observed, lengths, rain = self._storms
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
        gap_steps = -(-self.dry_gap_minutes // step_minutes)
        starts = placement.place(arrivals, steps, rng.exponential(size=steps.size), gap_steps, rng)
        return placement.lay_out(starts, steps, depth_mm)
