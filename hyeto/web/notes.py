"""Warnings as lettered notes, and the numbers that each letter stands beside."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from string import ascii_lowercase

from hyeto.hydrology.values import Caution


@dataclass(frozen=True)
class Note:
    letter: str
    """Empty if the warning concerns every number alike."""
    caution: Caution

    def concerns(self, duration_minutes: int, period_years: float | None) -> bool:
        durations, periods = self.caution.durations_minutes, self.caution.return_periods_years
        return (not durations or duration_minutes in durations) and (
            not periods or period_years in periods
        )


class Notes:
    """Of one result, or of several that share a table: there, a letter also says whose it is."""

    def __init__(self, *results: Sequence[Caution]) -> None:
        self.general: list[Note] = []
        self.lettered: list[Note] = []
        for caution in dict.fromkeys(chain(*results)):
            shared = all(caution in each for each in results)
            if caution.durations_minutes or caution.return_periods_years or not shared:
                rounds, place = divmod(len(self.lettered), len(ascii_lowercase))
                self.lettered.append(Note(ascii_lowercase[place] * (rounds + 1), caution))
            else:
                self.general.append(Note("", caution))

    def at(self, duration_minutes: int, period_years: float | None) -> list[Note]:
        return [each for each in self.lettered if each.concerns(duration_minutes, period_years)]
