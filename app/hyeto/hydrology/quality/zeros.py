"""Months without any rain where the gauge's own climate makes that improbable."""

from itertools import groupby

import numpy as np

from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, month_index

_OBSERVED_SHARE = 0.8
_MIN_OTHER_YEARS = 2
_EXPECTED_WET_DAYS = 7
"""Were wet days independent, none out of seven expected would happen once in a thousand."""
_LOW_QUANTILE = 0.25
"""A dryish year's count is what is expected, so that a fickle season is not doubted."""


def false_zeros(series: Series) -> list[Finding]:
    months = series.months()
    days = np.unique(series.minute_of(series.wet.index) // MINUTES_PER_DAY)
    place = (month_index(days * MINUTES_PER_DAY) - months.month[0]).clip(0, months.month.size - 1)
    wet_days = np.bincount(place, minlength=months.month.size)
    is_seen = months.observed_share >= _OBSERVED_SHARE
    is_dry = is_seen & (wet_days == 0)
    expected = np.zeros(wet_days.size)
    for n in np.flatnonzero(is_dry):
        is_other = is_seen & (months.month % 12 == months.month[n] % 12)
        is_other[n] = False
        if is_other.sum() >= _MIN_OTHER_YEARS:
            expected[n] = np.quantile(wet_days[is_other], _LOW_QUANTILE)
    found = []
    for dry, run in groupby(range(is_dry.size), is_dry.__getitem__):
        spell = list(run)
        if dry and (lacking := expected[spell].sum()) >= _EXPECTED_WET_DAYS:
            length = "The month" if len(spell) == 1 else f"The {len(spell)} months"
            message = (
                f"{length} from {{start}} had no rain, where even a dryish year has {lacking:.0f} "
                "wet days. Missing data may have been written as zero."
            )
            found.append(
                finding(
                    series,
                    "false_zeros",
                    months.edges[spell[0]],
                    months.edges[spell[-1] + 1],
                    message,
                )
            )
    return found
