"""The ways from a record or a model to a table, behind one signature."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from hyeto.hydrology.frequency import classical
from hyeto.hydrology.frequency.estimate import Estimate
from hyeto.hydrology.frequency.maxima import AnnualMaxima, annual_maxima
from hyeto.hydrology.generators.simulation import MOST_YEARS
from hyeto.hydrology.series import Series
from hyeto.hydrology.values import FloatArray, Month, Refusal, Value

Method = Literal["annual_maxima", "augmented", "simulated"]

USES_MODEL = ("augmented", "simulated")
FEWEST_FITTED_YEARS = 10
_FEWEST_AUGMENTED_YEARS = 5


class FrequencyOptions(Value):
    distribution: classical.Distribution | None = None
    """By default `gev`, and `empirical` for the simulated method. `best` is the first by fit."""
    interval: classical.IntervalMethod = "bootstrap"
    """For a law that is fitted to one sample of maxima."""
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] = 0.9
    year_start_month: Month = 1
    """10 gives water years from October."""
    simulated_years: Annotated[int, Field(ge=10, le=MOST_YEARS)] | None = None
    """By default 10,000. For `augmented`, the years added to each record: 80, as published."""
    replicates: Annotated[int, Field(ge=10, le=1000)] = 50
    """How many augmented records are made."""

    def defaults_for(self, method: Method) -> dict[str, object]:
        years = {"simulated": 10_000, "augmented": 80}.get(method)
        years = years and (self.simulated_years or years)
        if method == "augmented" and years and years * self.replicates > MOST_YEARS:
            raise Refusal(
                f"{self.replicates} replicates of {years:,} years are over {MOST_YEARS:,} years.",
                "Use fewer replicates or simulated_years.",
                field="simulated_years",
            )
        distribution = self.distribution or ("empirical" if method == "simulated" else "gev")
        return {"distribution": distribution, "simulated_years": years}


@dataclass(frozen=True)
class Evidence:
    """What a table can rest on."""

    series: Series | None
    simulate: Callable[[list[int], int], FloatArray] | None = None
    """Given durations and a number of years, annual maxima as [year][duration]."""


def estimate_depths(
    method: Method,
    evidence: Evidence,
    durations_minutes: list[int],
    periods_years: list[float],
    options: FrequencyOptions,
    rng: np.random.Generator,
) -> tuple[Estimate, AnnualMaxima | None]:
    """The estimate, at durations of whole steps, and the observed maxima that it used."""
    options = options.model_copy(update=options.defaults_for(method))
    assert options.distribution
    p = 1 - 1 / np.array(periods_years)

    def simulated(times: int = 1) -> FloatArray:
        assert evidence.simulate and options.simulated_years
        return evidence.simulate(durations_minutes, options.simulated_years * times)

    def from_sample(maxima_mm: FloatArray, covers: str) -> Estimate:
        assert options.distribution
        return classical.estimate_from_sample(
            maxima_mm,
            p,
            distribution=options.distribution,
            interval=options.interval,
            confidence=options.confidence,
            covers=covers,
            rng=rng,
        )

    if method == "simulated":
        return from_sample(simulated(), classical.SIMULATED_COVERS), None
    assert evidence.series
    maxima = annual_maxima(evidence.series, durations_minutes, options.year_start_month)
    if method == "annual_maxima":
        maxima.require_years(FEWEST_FITTED_YEARS, method)
        return from_sample(maxima.depth_mm, classical.OBSERVED_COVERS), maxima
    maxima.require_years(_FEWEST_AUGMENTED_YEARS, method)
    replicates = options.replicates
    records = classical.augmented_records(maxima.depth_mm, simulated(replicates), replicates)
    return classical.estimate_augmented(
        records, p, distribution=options.distribution, confidence=options.confidence
    ), maxima
