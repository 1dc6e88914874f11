"""Seasons: any groups of months that together cover the year."""

import calendar
from typing import Annotated, TypeVar

import numpy as np
from pydantic import AfterValidator, Field

from hyeto.core.values import Month, up_to
from hyeto.hydrology.arrays import IntArray

_Item = TypeVar("_Item")

WHOLE_YEAR = [list(range(1, 13))]
EACH_MONTH = [[month] for month in range(1, 13)]
QUARTERS = [[12, 1, 2], [3, 4, 5], [6, 7, 8], [9, 10, 11]]


def check_seasons(seasons: list[list[int]]) -> list[list[int]]:
    """Return the seasons unchanged, or raise an error unless each month is in exactly one."""
    if sorted(month for season in seasons for month in season) != WHOLE_YEAR[0]:
        raise ValueError("The seasons must hold each of the months 1 to 12 exactly once.")
    return seasons


SeasonMonths = Annotated[list[Month], Field(min_length=1, max_length=12)]
BySeason = Annotated[list[_Item], up_to(12)]
"""One item for each season. No month is in two seasons, so there are twelve at most."""
Seasons = Annotated[BySeason[SeasonMonths], AfterValidator(check_seasons)]


def season_of(months: IntArray, seasons: list[list[int]]) -> IntArray:
    """Return the position in `seasons` of each month. Months are counted from any January as 0."""
    lookup = np.empty(12, dtype=np.int64)
    for number, season in enumerate(seasons):
        lookup[np.array(season) - 1] = number
    return lookup[months % 12]


def season_name(months: list[int]) -> str:
    """Name a group of months (1 to 12), such as "Oct-Mar" or "Apr-May, Sep"."""
    if len(months) == 12:
        return "all year"
    runs = []
    for first in sorted(month for month in months if (month - 2) % 12 + 1 not in months):
        last = first
        while last % 12 + 1 in months:
            last = last % 12 + 1
        runs.append("-".join(calendar.month_abbr[month] for month in dict.fromkeys([first, last])))
    return ", ".join(runs)
