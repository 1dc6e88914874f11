"""The options for fitting either pulse model."""

from abc import abstractmethod
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from hyeto.core.values import Positive, Value, up_to
from hyeto.hydrology.generators.pulse.model import PulseSeason
from hyeto.hydrology.generators.pulse.optimisers import OptimiserName
from hyeto.hydrology.seasons import Seasons
from hyeto.hydrology.series import MINUTES_PER_DAY

ShapeStatistic = Literal[
    "coefficient_of_variation", "autocorrelation", "skewness", "dry_probability"
]
_MAX_STATISTICS = 1_600_000
"""A name may be repeated, to no effect. More than this do not fit in a body of 16 MB."""
ScaleMinutes = Annotated[int, Field(ge=1, le=7 * MINUTES_PER_DAY)]
Scales = Annotated[
    list[ScaleMinutes],
    Field(min_length=1, max_length=12),
    AfterValidator(lambda scales: sorted(set(scales))),
]


class ParameterBounds(Value):
    """The range in which a fit searches for a parameter. Equal bounds fix the parameter."""

    lower: Positive
    """The lowest value, in the parameter's own unit."""
    upper: Positive
    """The highest value, in the parameter's own unit."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.lower > self.upper:
            raise ValueError("The lower bound must not be above the upper bound.")
        return self


class StatisticWeight(Value):
    """A factor that multiplies the weight of one statistic in the fit of a pulse model."""

    statistic: ShapeStatistic
    """The name of the statistic."""
    scale_minutes: ScaleMinutes | None = None
    """The factor applies at this scale. Null means every scale."""
    factor: Annotated[float, Field(ge=0, le=1e6)]
    """The factor on its weight."""


class PulseOptions(Value):
    """The options that the Neyman-Scott and Bartlett-Lewis fits share."""

    seasons: Seasons | None = None
    """Each group of months has its own parameters. By default each month is a season, but a month
    with too little rain to fit is joined to its drier neighbour.
    """
    scales_minutes: Scales | None = None
    """Statistics are fitted for windows of these lengths. The default is the record's step and 1,
    3, 6 and 24 h.
    """
    statistics: Annotated[list[ShapeStatistic], up_to(_MAX_STATISTICS)] = Field(
        default=["coefficient_of_variation", "autocorrelation", "skewness"], min_length=1
    )
    """These statistics are fitted at each scale. The mean is always fitted too."""
    weighting: Literal["relative", "sampling_error"] = "relative"
    """Each error is divided by the statistic's size (relative) or by its standard error
    (sampling_error). The second gives less weight to the months that hold the extremes, so it gives
    lower annual maxima.
    """
    weights: list[StatisticWeight] = Field(default=[], max_length=60)
    """These factors multiply the weights that `weighting` gives."""
    intensity: Literal["exponential", "gamma"] = "exponential"
    """A cell's intensity has this distribution."""
    bounds: dict[Annotated[str, Field(max_length=64)], ParameterBounds] = Field(
        default={}, max_length=20
    )
    """These are the search ranges, by parameter name. Other parameters keep their default range."""
    optimiser: OptimiserName = "least_squares"
    """The search uses Levenberg-Marquardt from many starting points (least_squares), Nelder-Mead
    (simplex) or differential evolution (evolution).
    """
    check_years: Annotated[int, Field(ge=10, le=10_000)] = 2000
    """This many years are simulated for the diagnostics."""

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        self.all_bounds()
        return self

    @abstractmethod
    def all_bounds(self) -> dict[str, ParameterBounds]:
        """Return the bounds of every parameter that is fitted: those given, or the defaults."""

    def _merge_bounds(
        self, season_type: type[PulseSeason], defaults: dict[str, tuple[float, float]]
    ) -> dict[str, ParameterBounds]:
        """Return the defaults with the given bounds in their place, after checking those bounds."""
        if self.intensity == "exponential":
            defaults = {name: defaults[name] for name in defaults if name != "intensity_shape"}
        if unknown := sorted(self.bounds.keys() - defaults.keys()):
            raise ValueError(
                f"There are bounds on {', '.join(unknown)}, which this variant does not fit. "
                f"It fits {', '.join(defaults)}."
            )
        bounds = {
            name: ParameterBounds(lower=low, upper=high) for name, (low, high) in defaults.items()
        }
        bounds |= self.bounds
        for end in ("lower", "upper"):
            corner = {name: getattr(bound, end) for name, bound in bounds.items()}
            try:
                season_type.model_validate({"months": [1], **corner})
            except ValidationError as error:
                problem = error.errors()[0]
                raise ValueError(
                    f"The {end} bound on {problem['loc'][0]} is out of range. {problem['msg']}."
                ) from error
        return bounds
