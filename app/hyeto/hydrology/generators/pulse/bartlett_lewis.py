"""The Bartlett-Lewis model: a storm bears cells, one after another, until it stops."""

import math
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.interface import Fit
from hyeto.hydrology.generators.pulse.bartlett_lewis_moments import bartlett_lewis_moments
from hyeto.hydrology.generators.pulse.diagnostics import PulseDiagnostics
from hyeto.hydrology.generators.pulse.fitting import fit_seasons, search_bounds
from hyeto.hydrology.generators.pulse.model import (
    Columns,
    Heaviness,
    Minutes,
    PulseModel,
    PulseSeason,
    Shape,
)
from hyeto.hydrology.generators.pulse.options import PulseOptions, Range
from hyeto.hydrology.generators.pulse.storms import StormLaw
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import Series

DEFAULT_BOUNDS = {
    "storms_per_hour": (1e-5, 0.2),
    "mean_cells_per_storm": (1.0, 200.0),
    "typical_storm_minutes": (10.0, 4320.0),
    "typical_cell_minutes": (1.0, 720.0),
    "mean_cell_depth_mm": (0.001, 200.0),
    "cell_rate_shape": (2.0, 100.0),
    "intensity_shape": (0.1, 20.0),
}


class BartlettLewisSeason(PulseSeason):
    """Bartlett-Lewis parameters of the storms that begin in some months.

    A typical duration is the mean in a storm whose cell rate, eta, is the mean rate.
    """

    typical_storm_minutes: Minutes
    """How long a storm bears cells (1 / gamma; randomised, nu / (alpha phi))."""
    typical_cell_minutes: Minutes
    """A cell's duration (1 / eta; randomised, nu / alpha)."""
    mean_cell_depth_mm: Heaviness
    """The rain of one cell (mu_x / eta; randomised, iota)."""
    cell_rate_shape: Shape | None = None
    """The shape of the gamma distribution of eta over storms (alpha); null in the original
    model, where all storms have the same eta."""


class BartlettLewisOptions(PulseOptions):
    """How a Bartlett-Lewis fit can be steered."""

    variant: Literal["randomised", "original"] = "randomised"
    """Whether each storm has its own pace, with quicker storms the more intense."""

    @model_validator(mode="after")
    def _bounds_apply(self) -> Self:
        self.all_bounds()
        return self

    def all_bounds(self) -> dict[str, Range]:
        defaults = dict(DEFAULT_BOUNDS)
        if self.variant == "original":
            del defaults["cell_rate_shape"]
        return search_bounds(BartlettLewisSeason, defaults, self)


class BartlettLewis(PulseModel):
    """The Bartlett-Lewis rectangular-pulse model (Rodriguez-Iturbe, Cox and Isham 1987),
    or its randomised form (Kaczmarska, Isham and Onof 2014; Onof and Wang 2020)."""

    kind: ClassVar[str] = "bartlett_lewis"
    options_type: ClassVar[type[Value]] = BartlettLewisOptions
    diagnostics_type: ClassVar[type[Value]] = PulseDiagnostics
    heaviness: ClassVar[str] = "mean_cell_depth_mm"

    seasons: list[BartlettLewisSeason]
    """Together they hold each month once."""

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        options = BartlettLewisOptions.model_validate(options)
        variant = cls.model_construct(seasons=[])
        return fit_seasons(variant, options.all_bounds(), series, options, rng)

    def warnings(self) -> list[ResultWarning]:
        endless = [
            month
            for season in self.seasons
            if (season.cell_rate_shape or math.inf) <= 1
            for month in season.months
        ]
        if not endless:
            return []
        message = (
            f"With a cell_rate_shape of 1 or less ({season_name(endless)}), a storm's mean "
            "duration is infinite. Slow storms drizzle for months, so dry spells are unrealistic "
            "and rain leaks into other seasons."
        )
        return [ResultWarning(code="endless_storms", message=message)]

    def storm_laws(self) -> list[StormLaw]:
        return [
            StormLaw(
                storms_per_hour=season.storms_per_hour,
                mean_cells=season.mean_cells_per_storm,
                poisson=False,
                chained=True,
                delay_minutes=season.typical_storm_minutes / season.mean_cells_per_storm,
                cell_minutes=season.typical_cell_minutes,
                cell_depth_mm=season.mean_cell_depth_mm,
                intensity_shape=season.intensity_shape,
                rate_shape=season.cell_rate_shape or math.inf,
            )
            for season in self.seasons
        ]

    def unit_moments(
        self, columns: Columns, scales_hours: FloatArray, *, lag: int = 1, with_dry: bool = True
    ) -> FloatArray:
        phi = columns["typical_cell_minutes"] / columns["typical_storm_minutes"]
        return bartlett_lewis_moments(
            storms_per_hour=columns["storms_per_hour"],
            cell_hours=columns["typical_cell_minutes"] / 60,
            phi=phi,
            kappa=phi * (columns["mean_cells_per_storm"] - 1),
            alpha=columns.get("cell_rate_shape", np.full(phi.size, math.inf)),
            intensity_shape=columns.get("intensity_shape", np.ones(phi.size)),
            scales_hours=scales_hours,
            lag=lag,
            with_dry=with_dry,
        )
