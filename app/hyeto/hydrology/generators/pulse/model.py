"""What the two models share: parameters by season, analytic moments and simulation."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.interface import Model, Span
from hyeto.hydrology.generators.pulse.moments import DEPTH_POWERS, Moments
from hyeto.hydrology.generators.pulse.storms import StormLaw, draw_rain
from hyeto.hydrology.generators.pulse.work import check_step, check_storms
from hyeto.hydrology.seasons import SeasonMonths, check_seasons, season_name
from hyeto.hydrology.series import WetSteps

Minutes = Annotated[float, Field(ge=0.01, le=100_000)]
Shape = Annotated[float, Field(ge=0.01, le=10_000)]
Heaviness = Annotated[float, Field(ge=1e-6, le=10_000)]

Columns = dict[str, FloatArray]
"""Many sets of one season's parameters: an array of values under each parameter's name."""


class PulseSeason(Value):
    """The parameters of the storms that begin in some months."""

    months: SeasonMonths
    storms_per_hour: Annotated[float, Field(ge=1e-7, le=100)]
    """The rate of storm origins (lambda)."""
    mean_cells_per_storm: Annotated[float, Field(ge=1, le=1000)]
    """Every storm has at least one cell (mu_c)."""
    intensity_shape: Shape = 1.0
    """The shape of the gamma distribution of a cell's intensity; 1 is the exponential."""


class PulseModel(Model):
    """A clustered Poisson process of rectangular pulses."""

    all_rain: ClassVar[bool] = True
    heaviness: ClassVar[str]
    """The name of the parameter that all depths are proportional to."""

    seasons: Sequence[PulseSeason]

    @abstractmethod
    def storm_laws(self) -> list[StormLaw]:
        """Each season's parameters in the terms of the simulation."""

    @abstractmethod
    def unit_moments(
        self, columns: Columns, scales_hours: FloatArray, *, lag: int = 1, with_dry: bool = True
    ) -> FloatArray:
        """This variant's moments for other parameters, by set and scale, at a heaviness of one."""

    @model_validator(mode="after")
    def _sound(self) -> Self:
        check_seasons([season.months for season in self.seasons])
        for season, law in zip(self.seasons, self.storm_laws(), strict=True):
            check_storms(law, season_name(season.months))
        return self

    @property
    def native_step_minutes(self) -> None:
        return None

    def check_work(self, step_minutes: int) -> Self:
        for season, law in zip(self.seasons, self.storm_laws(), strict=True):
            check_step(law, season_name(season.months), step_minutes)
        return self

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        runs = span.season_runs([season.months for season in self.seasons])
        return draw_rain(self.storm_laws(), *runs, step_minutes, rng)

    def moments(self, month: int, scale_minutes: float, lag: int = 1) -> Moments:
        """Analytic moments in a month's season, as if that season lasted for ever."""
        if lag < 1 or scale_minutes <= 0:
            raise ValueError("The scale must be positive, and the lag at least one window.")
        (season,) = (season for season in self.seasons if month in season.months)
        values = self.moment_table(season, np.array([scale_minutes / 60]), lag)[0]
        return Moments(**dict(zip(Moments.model_fields, values.tolist(), strict=True)))

    def moment_table(
        self, season: PulseSeason, scales_hours: FloatArray, lag: int = 1
    ) -> FloatArray:
        """A season's analytic moments by scale."""
        values = season.model_dump(exclude={"months"}, exclude_none=True)
        columns = {name: np.array([value], dtype=np.float64) for name, value in values.items()}
        unit = self.unit_moments(columns, scales_hours, lag=lag)[0]
        return np.asarray(unit * columns[self.heaviness] ** DEPTH_POWERS)
