"""What the two pulse models share: parameters by season, analytic moments and simulation."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.interface import Model, Span
from hyeto.hydrology.generators.pulse.moments import DEPTH_POWERS, WindowMoments
from hyeto.hydrology.generators.pulse.storms import (
    StormParameters,
    check_step,
    check_storms,
    draw_rain,
)
from hyeto.hydrology.seasons import SeasonMonths, check_seasons, season_name
from hyeto.hydrology.series import WetSteps

Minutes = Annotated[float, Field(ge=0.01, le=100_000)]
Shape = Annotated[float, Field(ge=0.01, le=10_000)]
DepthScale = Annotated[float, Field(ge=1e-6, le=10_000)]

ParameterSets = dict[str, FloatArray]
"""Many sets of one season's parameters. Each parameter's name maps to its value in each set."""


class PulseSeason(Value):
    """The parameters that both pulse models have, for the storms that begin in some months."""

    months: SeasonMonths
    """The months of the season, where 1 is January."""
    storms_per_hour: Annotated[float, Field(ge=1e-7, le=100)]
    """This is the rate at which storms begin (lambda)."""
    mean_cells_per_storm: Annotated[float, Field(ge=1, le=1000)]
    """This is the mean number of cells in a storm (mu_c). Every storm has at least one."""
    intensity_shape: Shape = 1.0
    """This is the shape of the gamma distribution of a cell's intensity. 1 is exponential."""


class PulseModel(Model):
    """A model whose storms are a Poisson process. Each is a cluster of rectangular pulses."""

    all_rain: ClassVar[bool] = True
    depth_scale_name: ClassVar[str]
    """The name of the parameter that all depths are proportional to."""

    seasons: Sequence[PulseSeason]

    @abstractmethod
    def storm_parameters(self) -> list[StormParameters]:
        """Return each season's parameters in the form that the simulation uses."""

    @abstractmethod
    def unit_moments(
        self, sets: ParameterSets, scales_hours: FloatArray, *, lag: int = 1, with_dry: bool = True
    ) -> FloatArray:
        """Return this variant's moments for these parameters, indexed by set, scale and moment.

        The parameter that `depth_scale_name` names is taken as 1. The autocovariance is at `lag`
        windows. If `with_dry` is false, the dry probability, which is slow to compute, is left at
        0.
        """

    @model_validator(mode="after")
    def _check_seasons(self) -> Self:
        check_seasons([season.months for season in self.seasons])
        for season, storms in zip(self.seasons, self.storm_parameters(), strict=True):
            check_storms(storms, season_name(season.months))
        return self

    @property
    def native_step_minutes(self) -> None:
        """None, because a pulse model can be simulated at any step."""
        return None

    def check_simulation_cost(self, step_minutes: int) -> Self:
        """Return the model, or refuse a step at which its simulation would be too slow."""
        for season, storms in zip(self.seasons, self.storm_parameters(), strict=True):
            check_step(storms, season_name(season.months), step_minutes)
        return self

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        """Return the wet steps, with depths in mm, of the storms that begin in the span."""
        runs = span.season_runs([season.months for season in self.seasons])
        return draw_rain(self.storm_parameters(), *runs, step_minutes, rng)

    def moments(self, month: int, scale_minutes: float, lag: int = 1) -> WindowMoments:
        """Return the analytic moments in a month's season, as if that season lasted for ever.

        The autocovariance is between windows that are `lag` windows apart.
        """
        if lag < 1 or scale_minutes <= 0:
            raise ValueError("The scale must be positive, and the lag at least one window.")
        (season,) = (season for season in self.seasons if month in season.months)
        values = self.moment_table(season, np.array([scale_minutes / 60]), lag)[0]
        return WindowMoments(**dict(zip(WindowMoments.model_fields, values.tolist(), strict=True)))

    def moment_table(
        self, season: PulseSeason, scales_hours: FloatArray, lag: int = 1
    ) -> FloatArray:
        """Return a season's analytic moments, in powers of mm, indexed by scale and moment."""
        values = season.model_dump(exclude={"months"}, exclude_none=True)
        sets = {name: np.array([value], dtype=np.float64) for name, value in values.items()}
        unit = self.unit_moments(sets, scales_hours, lag=lag)[0]
        return np.asarray(unit * sets[self.depth_scale_name] ** DEPTH_POWERS)
