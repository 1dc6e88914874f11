"""The record of the factors that a table or a storm includes."""

from typing import Literal

from pydantic import Field

from hyeto.core.periods import Frequency, spell_period
from hyeto.core.values import Value
from hyeto.hydrology.adjustments.areal import ArealReduction
from hyeto.hydrology.adjustments.climate import Climate


class Adjustment(Value):
    """One set of factors by which the depths were multiplied."""

    kind: Literal["areal_reduction", "climate"]
    """Whether the factors are for area or for climate."""
    method: str
    """The name of the method that gave the factors."""
    description: str
    """The method and its settings, in words."""
    area_km2: float | None = None
    """The area of an areal reduction."""
    factors: list[list[float]]
    """The factors, as [duration][period] of the table or of the storms."""
    durations_minutes: list[int] = Field(default_factory=list)
    """The rows of `factors`."""
    return_periods_years: list[float] = Field(default_factory=list)
    """The columns of `factors`. Storms of a given depth have one column, and may have no period."""
    frequency: Frequency = "aep"
    """What those return periods mean."""
    burst_factors: dict[int, list[float]] = Field(default_factory=dict)
    """The factors within nested storms, for each period, by the minutes of the table's rows."""
    settings: ArealReduction | Climate | None = None
    """The request that gave the factors. It is null for a storm's `uplift`."""

    @classmethod
    def of(
        cls,
        settings: ArealReduction | Climate,
        durations_minutes: list[int],
        periods_years: list[float],
        frequency: Frequency,
    ) -> "Adjustment":
        """Work out the factors at these cells. With no period, they must not depend on one."""
        if isinstance(settings, Climate) and settings.needs_period:
            # The settings are read again by storms, which may ask in the other convention.
            settings = settings.replace(frequency=settings.frequency or frequency)
        return cls(
            kind=settings.kind,
            method=settings.method,
            description=settings.description,
            area_km2=settings.area_km2 if isinstance(settings, ArealReduction) else None,
            factors=[
                [settings.factor(minutes, period, frequency) for period in periods_years or [2]]
                for minutes in durations_minutes
            ],
            durations_minutes=durations_minutes,
            return_periods_years=periods_years,
            frequency=frequency,
            settings=settings,
        )

    @property
    def rows(self) -> list[tuple[int, list[float]]]:
        """Each duration in minutes with its factors, those within nested storms among them."""
        own = dict(zip(self.durations_minutes, self.factors, strict=True))
        return sorted((self.burst_factors | own).items())

    @property
    def column_names(self) -> list[str]:
        names = [spell_period(period, self.frequency) for period in self.return_periods_years]
        return names or ["Factor"]
