"""The split-sample experiment of Wu, Tung and Yang (2006, section 3.3), for any method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import find_events
from hyeto.hydrology.frequency.laws import fitted_quantiles
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.frequency.methods import (
    MIN_YEARS,
    USES_MODEL,
    FrequencyOptions,
    Method,
    Sources,
    estimate_ddf,
)
from hyeto.hydrology.generators.event.fitting import characteristics
from hyeto.hydrology.generators.registry import KINDS
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import Series
from hyeto.hydrology.validation import statistics
from hyeto.hydrology.validation.scores import Scores, score_table

Window = Literal["first", "last"]

MIN_LEFT_OUT = 5


class Trial(Value):
    method: Method
    model_kind: str | None = None
    scores: Scores | None = None
    refusal: str | None = None
    """Why this method could not be used on the fitted years."""


class ModelComparison(Value):
    model_kind: str
    storm_statistics: list[statistics.Comparison]
    """The paper's Table 8."""
    maxima_statistics: list[statistics.Comparison]
    """The paper's Table 9."""


class Split(Value):
    fitted_years: int
    window: Window
    first_year: int
    last_year: int
    left_out_years: int
    trials: list[Trial]
    models: list[ModelComparison]


@dataclass(frozen=True)
class Experiment:
    series: Series
    durations_minutes: list[int]
    periods_years: list[float]
    methods: list[Method]
    models: Mapping[str, Value]
    """The options of each kind to fit."""
    events: EventRule
    options: FrequencyOptions

    @cached_property
    def maxima(self) -> AnnualMaxima:
        maxima = annual_maxima(self.series, self.durations_minutes, self.options.year_start_month)
        maxima.require_years(MIN_YEARS["recommended"] + MIN_LEFT_OUT, "split-sample")
        return maxima

    def usual_lengths(self) -> list[int]:
        """The paper's 20, 50 and 80 years, where they leave 15; or else about half the record."""
        years = self.maxima.years.size
        half = min(max(years // 2, MIN_YEARS["annual_maxima"]), years - MIN_LEFT_OUT)
        return [each for each in (20, 50, 80) if years - each >= 15] or [half]

    def gev_mm(self, maxima_mm: FloatArray) -> FloatArray:
        return fitted_quantiles("gev", maxima_mm.T, 1 - 1 / np.array(self.periods_years))

    def split(
        self, fitted_years: int, window: Window, rng: np.random.Generator, tick: Callable[[], None]
    ) -> Split:
        """`tick` is called before each model is fitted."""
        years, maxima_mm = self.maxima.years, self.maxima.depth_mm
        added = years.size - fitted_years
        if added < MIN_LEFT_OUT:
            raise Refusal(
                f"Fitting to {fitted_years} of {years.size} complete years leaves too few to test.",
                f"Fit to {years.size - MIN_LEFT_OUT} years or fewer.",
                field="fitted_years",
            )
        rows = slice(fitted_years) if window == "first" else slice(added, None)
        fitted = Sources(self.series.step_minutes, self._cut(years[rows][0], years[rows][-1]))

        def trial(method: Method, sources: Sources, kind: str | None = None) -> Trial:
            changes: dict[str, object] = {"fixed_interval_correction": False}
            changes |= {"simulated_years": added} if method == "augmented" else {}
            changes |= {"distribution": None} if method == "recommended" else {}
            options = self.options.model_copy(update=changes)
            try:
                made = estimate_ddf(
                    method, sources, self.durations_minutes, self.periods_years, options, rng
                )
            except Refusal as refusal:
                return Trial(method=method, model_kind=kind, refusal=str(refusal))
            scores = score_table(
                made.table,
                np.delete(maxima_mm, rows, axis=0),
                baseline_mm=self.gev_mm(maxima_mm[rows]),
                whole_mm=self.gev_mm(maxima_mm),
            )
            return Trial(method=method, model_kind=kind, scores=scores)

        trials = [trial(method, fitted) for method in self.methods if method not in USES_MODEL]
        with_model = [method for method in self.methods if method in USES_MODEL]
        comparisons = []
        for kind in self.models:
            tick()
            try:
                sources, comparison = self._simulate(kind, fitted, maxima_mm[rows], rng)
            except Refusal as refusal:
                trials += [
                    Trial(method=m, model_kind=kind, refusal=str(refusal)) for m in with_model
                ]
                continue
            comparisons.append(comparison)
            trials += [trial(method, sources, kind) for method in with_model]
        return Split(
            fitted_years=fitted_years,
            window=window,
            first_year=years[rows][0],
            last_year=years[rows][-1],
            left_out_years=added,
            trials=trials,
            models=comparisons,
        )

    def _cut(self, first_year: int, last_year: int) -> Series:
        years = self.series.years(self.options.year_start_month)
        first, stop = years.edges[np.array([first_year, last_year + 1]) - years.year[0]].clip(0)
        start = self.series.start_minute + int(first) * self.series.step_minutes
        return Series(start, self.series.step_minutes, self.series.depth_mm[first:stop])

    def _simulate(
        self, kind: str, fitted: Sources, observed_mm: FloatArray, rng: np.random.Generator
    ) -> tuple[Sources, ModelComparison]:
        assert fitted.series and self.options.simulated_years
        whole_mm, replicates = self.maxima.depth_mm, self.options.replicates
        added = len(whole_mm) - len(observed_mm)
        simulation = Simulation(
            KINDS[kind].fit(fitted.series, self.models[kind], rng).model,
            max(self.options.simulated_years, added * replicates),
            fitted.step_minutes,
            self.durations_minutes,
            seed=int(rng.integers(2**53)),
            year_start_month=self.options.year_start_month,
        )
        criteria = self.events.criteria_for(fitted.series)
        made = statistics.simulate_years(simulation, criteria, added * replicates)
        entire, part = (
            characteristics(find_events(each, criteria)) for each in (self.series, fitted.series)
        )
        comparison = ModelComparison(
            model_kind=kind,
            storm_statistics=statistics.compare_storms(entire, part, made, added, replicates),
            maxima_statistics=statistics.compare_maxima(
                whole_mm, observed_mm, made.maxima_mm, self.durations_minutes, replicates
            ),
        )
        return replace(fitted, simulate=lambda _, years: made.maxima_mm[:years]), comparison


class Rank(Value):
    method: Method
    model_kind: str | None
    mean_score: float
    """Over the splits and return periods."""


def rank_methods(splits: list[Split]) -> list[Rank]:
    """Best first. A method that any split refused is left out."""
    ranks = []
    for trials in zip(*(split.trials for split in splits), strict=True):
        scores = [trial.scores.score for trial in trials if trial.scores]
        if len(scores) == len(trials):
            method, kind = trials[0].method, trials[0].model_kind
            ranks.append(Rank(method=method, model_kind=kind, mean_score=np.mean(scores)))
    return sorted(ranks, key=lambda rank: rank.mean_score)
