"""The split-sample experiment of Wu, Tung and Yang (2006, section 3.3), for any method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product
from typing import Literal

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.models import METHOD_REFUSED, NOISY_SCORES
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import find_events
from hyeto.hydrology.frequency.distributions import fitted_quantiles
from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.frequency.methods import MIN_YEARS, USES_MODEL, Method, estimate_ddf
from hyeto.hydrology.generators.event.fitting import storm_characteristics
from hyeto.hydrology.generators.registry import KINDS
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.quality.report import check_record
from hyeto.hydrology.quality.warnings import maxima_warnings
from hyeto.hydrology.series import Series
from hyeto.hydrology.validation import statistics
from hyeto.hydrology.validation.scores import Scores, score_table

Window = Literal["first", "last"]

_MIN_LEFT_OUT_YEARS = 5


class Trial(Value):
    """The result of testing one method, with one kind of model if it needs one, on one split."""

    method: Method
    """The DDF method."""
    model_kind: str | None = None
    """The kind of model, if the method uses one."""
    scores: Scores | None = None
    """How the method did on the years that were left out."""
    refusal: str | None = None
    """If there are no scores, this says why the method could not be used on the fitted years."""


class ModelComparison(Value):
    """How well a model that was fitted to some years gives the statistics of the whole record."""

    model_kind: str
    """The kind of model."""
    storm_statistics: list[statistics.Comparison]
    """These correspond to Table 8 of Wu, Tung and Yang (2006)."""
    maxima_statistics: list[statistics.Comparison]
    """These correspond to Table 9 of Wu, Tung and Yang (2006)."""


class Split(Value):
    """One division of the record into fitted years and years left out, and its results."""

    fitted_years: int
    """The number of years that were fitted."""
    window: Window
    """Whether those are the record's first years or its last."""
    first_year: int
    """The first of the fitted years."""
    last_year: int
    """The last of the fitted years."""
    left_out_years: int
    """The number of other years, on which the methods are scored."""
    trials: list[Trial]
    """The result of each method."""
    models: list[ModelComparison]
    """How well each kind of model gives the statistics of the whole record."""


@dataclass(frozen=True)
class Experiment:
    """A record, and the methods and kinds of model to test on it."""

    series: Series
    durations_minutes: list[int]
    periods_years: list[float]
    methods: list[Method]
    models: Mapping[str, Value]
    """The kinds of model to fit, each with its options."""
    events: EventRule
    options: FrequencyOptions
    simulated_years: int
    """Each model simulates at least this many years."""

    @cached_property
    def maxima(self) -> AnnualMaxima:
        """The annual maxima of the whole record. Too few years raise a `Refusal`."""
        maxima = annual_maxima(
            self.series,
            self.durations_minutes,
            self.options.year_start_month,
            self.options.min_observed_share,
        )
        maxima.require_years(MIN_YEARS["recommended"] + _MIN_LEFT_OUT_YEARS, "split-sample")
        return maxima

    @cached_property
    def whole_record_mm(self) -> FloatArray:
        """The depths of a GEV distribution fitted to all years, as [duration][period]."""
        return self._gev_mm(self.maxima.depth_mm)

    def default_fitted_years(self) -> list[int]:
        """Return those of the paper's 20, 50 and 80 years that leave out at least 15 years.

        If none does, return about half the record.
        """
        years = self.maxima.years.size
        half = min(max(years // 2, MIN_YEARS["annual_maxima"]), years - _MIN_LEFT_OUT_YEARS)
        return [fitted for fitted in (20, 50, 80) if years - fitted >= 15] or [half]

    def run(
        self,
        fitted_years: list[int],
        windows: list[Window],
        rng: np.random.Generator,
        progress: Callable[[float, str], None],
    ) -> list[Split]:
        """Return a split for each number of fitted years and each window.

        `progress` is called before each fit and each simulated block, with the share that is done.
        """
        cases = list(product(fitted_years, windows))

        def report(number: int, share: float) -> None:
            progress((number + share) / len(cases), "Fitting and simulating")

        return [self._split(*case, rng, partial(report, n)) for n, case in enumerate(cases)]

    def warnings(self, splits: list[Split]) -> list[ResultWarning]:
        """Warn of doubtful maxima, of scores that rest on too few years, and of refused methods."""
        warnings = maxima_warnings(
            check_record(self.series), self.maxima, self.options.year_start_month
        )
        left_out = max(split.left_out_years for split in splits)
        if rare := [period for period in self.periods_years if period > left_out]:
            warnings.append(NOISY_SCORES(years=left_out, period=rare[0], return_periods_years=rare))
        refused = [trial for split in splits for trial in split.trials if trial.refusal]
        return warnings + [METHOD_REFUSED(method=t.method, refusal=t.refusal) for t in refused]

    def _gev_mm(self, maxima_mm: FloatArray) -> FloatArray:
        return fitted_quantiles("gev", maxima_mm.T, 1 - 1 / np.array(self.periods_years))

    def _split(
        self, length: int, window: Window, rng: np.random.Generator, report: Callable[[float], None]
    ) -> Split:
        """Fit to the first or last `length` complete years, and score on the other years."""
        report(0)
        years, maxima_mm = self.maxima.years, self.maxima.depth_mm
        added = years.size - length
        if added < _MIN_LEFT_OUT_YEARS:
            raise Refusal(
                f"Fitting to {length} of {years.size} complete years leaves too few to test.",
                f"Fit to {years.size - _MIN_LEFT_OUT_YEARS} years or fewer.",
                field="fitted_years",
            )
        rows = slice(length) if window == "first" else slice(added, None)
        record = self._cut(years[rows][0], years[rows][-1])
        fitted = Sources(record.step_minutes, record)

        def trial(method: Method, sources: Sources, kind: str | None = None) -> Trial:
            options = self.options.replace(
                fixed_interval_correction=False,  # The maxima left out are not corrected either.
                simulated_years=added if method == "augmented" else self.simulated_years,
                distribution=None if method == "recommended" else self.options.distribution,
            )
            try:
                analysis = estimate_ddf(
                    method, sources, self.durations_minutes, self.periods_years, options, rng
                )
            except Refusal as refusal:
                return Trial(method=method, model_kind=kind, refusal=str(refusal))
            left_out_mm = np.delete(maxima_mm, rows, axis=0)
            baseline_mm = self._gev_mm(maxima_mm[rows])
            scores = score_table(analysis.table, left_out_mm, baseline_mm, self.whole_record_mm)
            return Trial(method=method, model_kind=kind, scores=scores)

        trials = [trial(method, fitted) for method in self.methods if method not in USES_MODEL]
        with_model = [method for method in self.methods if method in USES_MODEL]
        comparisons = []

        def report_kind(number: int, share: float) -> None:
            report((number + share) / len(self.models))

        for number, kind in enumerate(self.models):
            progress = partial(report_kind, number)
            progress(0)
            try:
                sources, comparison = self._simulate(kind, record, maxima_mm[rows], rng, progress)
            except Refusal as refusal:
                trials += [
                    Trial(method=m, model_kind=kind, refusal=str(refusal)) for m in with_model
                ]
                continue
            comparisons.append(comparison)
            trials += [trial(method, sources, kind) for method in with_model]
        return Split(
            fitted_years=length,
            window=window,
            first_year=years[rows][0],
            last_year=years[rows][-1],
            left_out_years=added,
            trials=trials,
            models=comparisons,
        )

    def _cut(self, first_year: int, last_year: int) -> Series:
        """Return the record from the start of the first year to the end of the last."""
        years = self.series.years(self.options.year_start_month)
        first, stop = years.edges[np.array([first_year, last_year + 1]) - years.year[0]].clip(0)
        return self.series.part(first, stop)

    def _simulate(
        self,
        kind: str,
        record: Series,
        observed_mm: FloatArray,
        rng: np.random.Generator,
        progress: Callable[[float], None],
    ) -> tuple[Sources, ModelComparison]:
        """Fit a model to part of the record, simulate it, and compare it with the whole record."""
        whole_mm, replicates = self.maxima.depth_mm, self.options.replicates
        added = len(whole_mm) - len(observed_mm)
        simulation = Simulation(
            KINDS[kind].fit(record, self.models[kind], rng).model,
            max(self.simulated_years, added * replicates),
            record.step_minutes,
            self.durations_minutes,
            seed=int(rng.integers(2**53)),
            year_start_month=self.options.year_start_month,
        )
        criteria = self.events.criteria_for(record)
        simulated = statistics.simulate_years(simulation, criteria, added * replicates, progress)
        entire = storm_characteristics(find_events(self.series, criteria))
        part = storm_characteristics(find_events(record, criteria))
        maxima_mm = simulated.maxima_mm
        comparison = ModelComparison(
            model_kind=kind,
            storm_statistics=statistics.compare_storms(entire, part, simulated, added, replicates),
            maxima_statistics=statistics.compare_maxima(
                whole_mm, observed_mm, maxima_mm, self.durations_minutes, replicates
            ),
        )
        sources = Sources(
            record.step_minutes,
            record,
            simulate=lambda _, years: maxima_mm[:years],
            model_error_factor=KINDS[kind].error_factor,
        )
        return sources, comparison


class Rank(Value):
    """A method's mean score in a validation."""

    method: Method
    """The DDF method."""
    model_kind: str | None
    """The kind of model, if the method uses one."""
    mean_score: float
    """This is the mean over all splits and return periods. Lower is better."""


def rank_methods(splits: list[Split]) -> list[Rank]:
    """Return the methods with the best first. One that was refused in any split is left out."""
    ranks = []
    for trials in zip(*(split.trials for split in splits), strict=True):
        scores = [trial.scores.score for trial in trials if trial.scores]
        if len(scores) == len(trials):
            method, kind = trials[0].method, trials[0].model_kind
            ranks.append(Rank(method=method, model_kind=kind, mean_score=np.mean(scores)))
    return sorted(ranks, key=lambda rank: rank.mean_score)
