"""Warnings as lettered notes, and the numbers that each letter stands beside."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from string import ascii_lowercase

from hyeto.core.warnings import ResultWarning


@dataclass(frozen=True)
class Note:
    letter: str
    """The note's letter, which is empty if the warning concerns every number alike."""
    warning: ResultWarning

    def concerns(self, duration_minutes: int, period_years: float | None) -> bool:
        durations, periods = self.warning.durations_minutes, self.warning.return_periods_years
        return (not durations or duration_minutes in durations) and (
            not periods or period_years in periods
        )


class Notes:
    """The notes of one result, or of several results that share a table.

    In a shared table, a letter also says which result the note belongs to.
    """

    def __init__(self, *results: Sequence[ResultWarning]) -> None:
        self.general: list[Note] = []
        self.lettered: list[Note] = []
        for warning in dict.fromkeys(chain(*results)):
            shared = all(warning in warnings for warnings in results)
            if warning.durations_minutes or warning.return_periods_years or not shared:
                rounds, place = divmod(len(self.lettered), len(ascii_lowercase))
                self.lettered.append(Note(ascii_lowercase[place] * (rounds + 1), warning))
            else:
                self.general.append(Note("", warning))

    def at(self, duration_minutes: int, period_years: float | None) -> list[Note]:
        return [note for note in self.lettered if note.concerns(duration_minutes, period_years)]
