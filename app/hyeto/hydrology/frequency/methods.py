"""The ways from a record or a model to a table, behind one signature."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import MAX_SIMULATED_YEARS, Month, Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency import classical
from hyeto.hydrology.frequency.doubts import doubts
from hyeto.hydrology.frequency.estimate import Estimate
from hyeto.hydrology.frequency.laws import rank_laws
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.frequency.recommended import summary
from hyeto.hydrology.frequency.recommended.depths import check_durations, estimate_recommended
from hyeto.hydrology.frequency.regional import Pooling, describe_pooling
from hyeto.hydrology.frequency.table import Table, build_table, measured_durations
from hyeto.hydrology.series import Series
from hyeto.hydrology.windows import coarsen

Method = Literal["recommended", "annual_maxima", "augmented", "simulated"]

USES_MODEL = ("augmented", "simulated")
MIN_YEARS = {"recommended": summary.MIN_YEARS, "annual_maxima": 10, "augmented": 5}


class FrequencyOptions(Value):
    distribution: classical.Distribution | None = None
    """By default `gev`, and `empirical` for the simulated method. `best` is the first by fit."""
    interval: classical.IntervalMethod = "bootstrap"
    """For a law that is fitted to one sample of maxima."""
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] = 0.9
    fixed_interval_correction: bool = True
    """Raise maxima from fixed steps to those of a sliding window, by Weiss's factor."""
    year_start_month: Month = 1
    """10 gives water years from October."""
    simulated_years: Annotated[int, Field(ge=1, le=MAX_SIMULATED_YEARS)] | None = None
    """By default 10,000. For `augmented`, the years added to each record: 80, as published."""
    replicates: Annotated[int, Field(ge=10, le=1000)] = 50
    """How many augmented records are made."""

    def defaults_for(self, method: Method) -> dict[str, object]:
        years = {"simulated": 10_000, "augmented": 80}.get(method)
        years = years and (self.simulated_years or years)
        distribution = self.distribution or ("empirical" if method == "simulated" else "gev")
        if method == "recommended" and (distribution, self.interval) != ("gev", "bootstrap"):
            raise Refusal(
                "The recommended method has a law and an interval of its own.",
                "Use the annual_maxima method to choose them.",
                field="method",
            )
        if method == "simulated" and years and years < MIN_YEARS["annual_maxima"]:
            raise Refusal(f"{years} simulated years are too few.", "Simulate 10 or more.")
        if method == "augmented" and years and years * self.replicates > MAX_SIMULATED_YEARS:
            raise Refusal(
                f"{self.replicates} replicates of {years:,} years are over "
                f"{MAX_SIMULATED_YEARS:,} years.",
                "Use fewer replicates or simulated_years.",
                field="simulated_years",
            )
        return {"distribution": distribution, "simulated_years": years}


@dataclass(frozen=True)
class Sources:
    """What a table can rest on."""

    step_minutes: int
    series: Series | None = None
    simulate: Callable[[list[int], int], FloatArray] | None = None
    """Given durations and a number of years, annual maxima as [year][duration]."""
    gauge_id: str = ""
    neighbours: Iterable[tuple[str, Series]] = ()
    """Gauges to pool with, each by its id. They are read one at a time."""


@dataclass(frozen=True)
class Analysis:
    table: Table
    estimate: Estimate
    maxima: AnnualMaxima | None
    pooling: Pooling | None
    warnings: list[ResultWarning]


def check_request(method: Method, durations_minutes: list[int], step_minutes: int) -> None:
    measured_durations(durations_minutes, step_minutes)
    if method == "recommended":
        check_durations(durations_minutes)


def estimate_ddf(
    method: Method,
    sources: Sources,
    durations_minutes: list[int],
    periods_years: list[float],
    options: FrequencyOptions,
    rng: np.random.Generator,
) -> Analysis:
    check_request(method, durations_minutes, sources.step_minutes)
    options = options.model_copy(update=options.defaults_for(method))
    measured = measured_durations(durations_minutes, sources.step_minutes)
    p = 1 - 1 / np.array(periods_years)
    maxima, pooling = None, None
    if method != "simulated":
        assert sources.series
        maxima = annual_maxima(sources.series, measured, options.year_start_month)
        maxima.require_years(MIN_YEARS[method], method)
    if maxima and method == "recommended":
        estimate, pooling = _recommended(sources, maxima, p, options, rng)
    else:
        estimate = _classical(method, sources, maxima, measured, p, options, rng)
    table, warnings = build_table(
        estimate,
        durations_minutes,
        periods_years,
        step_minutes=sources.step_minutes,
        correct=options.fixed_interval_correction,
    )
    warnings += estimate.warnings + (doubts(maxima, periods_years) if maxima else [])
    return Analysis(table, estimate, maxima, pooling, warnings)


def _classical(
    method: Method,
    sources: Sources,
    observed: AnnualMaxima | None,
    durations_minutes: list[int],
    p: FloatArray,
    options: FrequencyOptions,
    rng: np.random.Generator,
) -> Estimate:
    assert options.distribution
    if observed and method == "annual_maxima":
        maxima_mm = observed.depth_mm
    else:
        assert sources.simulate and options.simulated_years
        times = options.replicates if observed else 1
        maxima_mm = sources.simulate(durations_minutes, options.simulated_years * times)
    if observed and method == "augmented":
        records = classical.augmented_records(observed.depth_mm, maxima_mm, options.replicates)
        return classical.estimate_augmented(
            records, p, distribution=options.distribution, confidence=options.confidence
        )
    return classical.estimate_from_sample(
        maxima_mm,
        p,
        distribution=options.distribution,
        interval=options.interval,
        confidence=options.confidence,
        covers=classical.OBSERVED_COVERS if observed else classical.SIMULATED_COVERS,
        rng=rng,
    )


def _recommended(
    sources: Sources,
    maxima: AnnualMaxima,
    p: FloatArray,
    options: FrequencyOptions,
    rng: np.random.Generator,
) -> tuple[Estimate, Pooling | None]:
    assert sources.series
    region, neighbours, month = {sources.gauge_id: maxima}, [], options.year_start_month
    for gauge_id, finer in sources.neighbours:
        series = coarsen(finer, sources.step_minutes // finer.step_minutes)
        try:
            region[gauge_id] = annual_maxima(series, maxima.durations_minutes, month)
            region[gauge_id].require_years(summary.MIN_YEARS, "recommended")
            neighbours.append(summary.summarise(series, month))
        except Refusal as refusal:
            cause = f"Gauge {gauge_id} cannot be pooled. {refusal.cause}"
            raise Refusal(cause, "Leave it out.", field="pool_gauge_ids") from None
    estimate = estimate_recommended(
        summary.summarise(sources.series, month),
        maxima.durations_minutes,
        p,
        neighbours=neighbours,
        confidence=options.confidence,
        corrected=options.fixed_interval_correction,
        rng=rng,
    )
    estimate = replace(estimate, ranking=rank_laws(maxima.depth_mm.T))
    if estimate.borrowed_years is None:
        return estimate, None
    pooling, warnings = describe_pooling(region, estimate.borrowed_years, rng)
    return replace(estimate, warnings=estimate.warnings + warnings), pooling
