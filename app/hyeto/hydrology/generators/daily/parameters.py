"""One season of the daily model."""

from typing import Annotated

from pydantic import Field

from hyeto.core.values import Value
from hyeto.hydrology.generators.daily.day_law import DayLaw
from hyeto.hydrology.seasons import SeasonMonths

MAX_DAY_LAWS = 7
LONGEST_POISSON_MEAN_DAYS = 60

Probability = Annotated[float, Field(ge=0, le=1)]


class ClusterSeason(Value):
    """A cluster takes its length and its rain from the season in which it begins."""

    months: SeasonMonths
    poisson_mean_days: Annotated[float, Field(ge=0, le=LONGEST_POISSON_MEAN_DAYS)]
    """nu, of the truncated Poisson length of a cluster."""
    dry_run_end_probability: Probability
    """p: that a cluster begins on the day after a dry one."""
    adjoining_probability: Probability = 0
    """That a cluster begins on the day after another ends, with no dry run between."""
    day_laws: Annotated[list[DayLaw], Field(min_length=1, max_length=MAX_DAY_LAWS)]
    """Of a cluster's first day, its second and so on. The last serves all later days too."""
    day_correlation: Annotated[float, Field(ge=-1, le=1)] = 0
    """Between the normal scores of wet days that follow each other."""
