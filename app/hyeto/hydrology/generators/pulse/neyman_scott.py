"""The Neyman-Scott model: each cell of a storm follows its origin after a delay of its own."""

import math
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.interface import Fit
from hyeto.hydrology.generators.pulse.diagnostics import PulseDiagnostics
from hyeto.hydrology.generators.pulse.fitting import fit_seasons, search_bounds
from hyeto.hydrology.generators.pulse.model import (
    Columns,
    Heaviness,
    Minutes,
    PulseModel,
    PulseSeason,
)
from hyeto.hydrology.generators.pulse.moments import DEPTH_POWERS
from hyeto.hydrology.generators.pulse.neyman_scott_moments import neyman_scott_moments
from hyeto.hydrology.generators.pulse.options import PulseOptions, Range
from hyeto.hydrology.generators.pulse.storms import StormLaw
from hyeto.hydrology.series import Series

CellCount = Literal["geometric", "poisson"]

DEFAULT_BOUNDS = {
    "storms_per_hour": (1e-5, 0.2),
    "mean_cells_per_storm": (1.0, 200.0),
    "mean_cell_delay_minutes": (5.0, 4320.0),
    "mean_cell_minutes": (1.0, 720.0),
    "mean_intensity_mm_per_hour": (0.001, 1000.0),
    "intensity_shape": (0.1, 20.0),
}


class NeymanScottSeason(PulseSeason):
    """Neyman-Scott parameters of the storms that begin in some months."""

    mean_cell_delay_minutes: Minutes
    """From the storm's origin to a cell's start (1 / beta)."""
    mean_cell_minutes: Minutes
    """A cell's duration (1 / eta)."""
    mean_intensity_mm_per_hour: Heaviness
    """A cell's intensity (mu_x)."""


class NeymanScottOptions(PulseOptions):
    """How a Neyman-Scott fit can be steered."""

    cell_count: CellCount = "geometric"
    """The number of cells in a storm: geometric, or one plus a Poisson count."""

    @model_validator(mode="after")
    def _bounds_apply(self) -> Self:
        self.all_bounds()
        return self

    def all_bounds(self) -> dict[str, Range]:
        return search_bounds(NeymanScottSeason, DEFAULT_BOUNDS, self)


class NeymanScott(PulseModel):
    """The Neyman-Scott rectangular-pulse model (Rodriguez-Iturbe, Cox and Isham 1987)."""

    kind: ClassVar[str] = "neyman_scott"
    options_type: ClassVar[type[Value]] = NeymanScottOptions
    diagnostics_type: ClassVar[type[Value]] = PulseDiagnostics
    heaviness: ClassVar[str] = "mean_intensity_mm_per_hour"

    seasons: list[NeymanScottSeason]
    """Together they hold each month once."""
    cell_count: CellCount = "geometric"
    """The number of cells in a storm: geometric, or one plus a Poisson count."""

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        options = NeymanScottOptions.model_validate(options)
        variant = cls.model_construct(seasons=[], cell_count=options.cell_count)
        return fit_seasons(variant, options.all_bounds(), series, options, rng)

    def storm_laws(self) -> list[StormLaw]:
        return [
            StormLaw(
                storms_per_hour=season.storms_per_hour,
                mean_cells=season.mean_cells_per_storm,
                poisson=self.cell_count == "poisson",
                chained=False,
                delay_minutes=season.mean_cell_delay_minutes,
                cell_minutes=season.mean_cell_minutes,
                cell_depth_mm=season.mean_intensity_mm_per_hour * season.mean_cell_minutes / 60,
                intensity_shape=season.intensity_shape,
                rate_shape=math.inf,
            )
            for season in self.seasons
        ]

    def unit_moments(
        self, columns: Columns, scales_hours: FloatArray, *, lag: int = 1, with_dry: bool = True
    ) -> FloatArray:
        cell_hours = columns["mean_cell_minutes"] / 60
        per_cell_depth = neyman_scott_moments(
            storms_per_hour=columns["storms_per_hour"],
            cell_hours=cell_hours,
            delay_hours=columns["mean_cell_delay_minutes"] / 60,
            mean_cells=columns["mean_cells_per_storm"],
            intensity_shape=columns.get("intensity_shape", np.ones(cell_hours.size)),
            poisson=self.cell_count == "poisson",
            scales_hours=scales_hours,
            lag=lag,
            with_dry=with_dry,
        )
        return np.asarray(per_cell_depth * cell_hours[:, None, None] ** DEPTH_POWERS)
