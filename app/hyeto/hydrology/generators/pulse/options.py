"""How the fit of either model can be steered."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from hyeto.core.values import Positive, Value
from hyeto.hydrology.generators.pulse.optimisers import OptimiserName
from hyeto.hydrology.seasons import Seasons
from hyeto.hydrology.series import MINUTES_PER_DAY

ShapeStatistic = Literal[
    "coefficient_of_variation", "autocorrelation", "skewness", "dry_probability"
]
ScaleMinutes = Annotated[int, Field(ge=1, le=7 * MINUTES_PER_DAY)]
Scales = Annotated[
    list[ScaleMinutes],
    Field(min_length=1, max_length=12),
    AfterValidator(lambda scales: sorted(set(scales))),
]


class Range(Value):
    """The values that a fit may give a parameter. Equal ends hold it fixed."""

    lower: Positive
    upper: Positive

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.lower > self.upper:
            raise ValueError("The lower bound must not be above the upper bound.")
        return self


class Weight(Value):
    """A factor on the weight of a statistic."""

    statistic: ShapeStatistic
    scale_minutes: ScaleMinutes | None = None
    """Null for every scale."""
    factor: Annotated[float, Field(ge=0, le=1e6)]


class PulseOptions(Value):
    """The options that the Neyman-Scott and Bartlett-Lewis fits share."""

    seasons: Seasons | None = None
    """Groups of months that share parameters. By default each month stands alone, unless it has
    too little rain to fit; it then joins its drier neighbour."""
    scales_minutes: Scales | None = None
    """The lengths of the windows whose statistics are fitted; by default the record's step, and
    1, 3, 6 and 24 h."""
    statistics: list[ShapeStatistic] = Field(
        default=["coefficient_of_variation", "autocorrelation", "skewness"], min_length=1
    )
    """What is fitted at each scale, besides the mean, which is always matched."""
    weighting: Literal["relative", "sampling_error"] = "relative"
    """What a misfit is measured against: the statistic's size, or its standard error. The second
    discounts the very months that hold the extremes, and so gives lower annual maxima."""
    weights: list[Weight] = Field(default=[], max_length=60)
    """Factors on the weights that `weighting` gives."""
    intensity: Literal["exponential", "gamma"] = "exponential"
    """The distribution of a cell's intensity."""
    bounds: dict[str, Range] = Field(default={})
    """By parameter name; a parameter that is left out keeps its default range."""
    optimiser: OptimiserName = "least_squares"
    """Many Levenberg-Marquardt descents, the downhill simplex, or differential evolution."""
    check_years: Annotated[int, Field(ge=10, le=10_000)] = 2000
    """How many years are simulated for the diagnostics."""
