"""What a warning is, and what the catalogue records about each kind of warning."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Flag, auto

from hyeto.core.values import Value, spell_duration


class ResultWarning(Value):
    """A reason to doubt a number."""

    code: str
    """The kind of warning. Codes are stable, so programs can rely on them."""
    message: str
    durations_minutes: tuple[int, ...] = ()
    """The rows of a table that the warning concerns. Empty means all rows."""
    return_periods_years: tuple[float, ...] = ()
    """The columns of a table that the warning concerns. Empty means all columns."""


class Affects(Flag):
    """The parts of a result that a warning casts doubt on.

    A later result inherits the warning if it uses one of those parts.
    """

    NOTHING_LATER = 0
    RAIN = auto()
    """The depths, series or storms that the result gives."""
    PATTERNS = auto()
    """The shapes of its storms."""
    RANDOM_PATTERNS = auto()
    """The random storms that are drawn from its patterns."""
    EVERYTHING = RAIN | PATTERNS | RANDOM_PATTERNS


@dataclass(frozen=True)
class WarningKind:
    """An entry of the catalogue. Call it with the values of its placeholders to get a warning."""

    code: str
    text: str
    """What was found, as a template for `str.format`. `{durations}` spells the durations."""
    remedy: str
    """What the user can do about it, as a template too."""
    affects: Affects = Affects.NOTHING_LATER

    def __call__(
        self,
        *,
        durations_minutes: Iterable[int] = (),
        return_periods_years: Iterable[float] = (),
        **values: object,
    ) -> ResultWarning:
        durations = tuple(map(int, durations_minutes))
        values["durations"] = ", ".join(map(spell_duration, durations))
        return ResultWarning(
            code=self.code,
            message=f"{self.text} {self.remedy}".format(**values),
            durations_minutes=durations,
            return_periods_years=tuple(return_periods_years),
        )
