"""What a warning is, and what the catalogue records about each kind of warning."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any, Literal, get_args

from pydantic import model_validator

from hyeto.core.values import Value, spell_duration

Severity = Literal["serious", "check", "note"]

CATALOGUE: dict[str, "WarningKind"] = {}
"""Every kind of warning, by its code. A `WarningKind` enters itself here."""


def severity_rank(severity: Severity) -> int:
    """The key that sorts severities, with the most severe first."""
    return get_args(Severity).index(severity)


class ResultWarning(Value):
    """A reason to doubt a number."""

    code: str
    """The kind of warning. Codes are stable, so programs can rely on them."""
    severity: Severity
    """`serious`: do not use the result before you have looked into this. `check`: the result may
    be affected. `note`: this is usual, and needs no action."""
    message: str
    """What was found, followed by the remedy."""
    remedy: str
    """What you can do about it."""
    durations_minutes: tuple[int, ...] = ()
    """The rows of a table that the warning concerns. Empty means all rows."""
    return_periods_years: tuple[float, ...] = ()
    """The columns of a table that the warning concerns. Empty means all columns."""

    @model_validator(mode="before")
    @classmethod
    def _complete_old_warning(cls, stored: Any) -> Any:
        """A warning that was stored without a severity and a remedy takes those of its kind."""
        if not isinstance(stored, dict) or "severity" in stored:
            return stored
        kind = CATALOGUE.get(stored.get("code", ""))
        remedy = kind.remedy if kind and "{" not in kind.remedy else "See the message."
        return {"severity": kind.severity if kind else "check", "remedy": remedy} | stored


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
    severity: Severity
    """The usual severity. A call may give another, where the size of the fault is known."""
    text: str
    """What was found, as a template for `str.format`. `{durations}` spells the durations."""
    remedy: str
    """What the user can do about it, as a template too."""
    affects: Affects = Affects.NOTHING_LATER

    def __post_init__(self) -> None:
        CATALOGUE[self.code] = self

    def __call__(
        self,
        *,
        severity: Severity | None = None,
        durations_minutes: Iterable[int] = (),
        return_periods_years: Iterable[float] = (),
        **values: object,
    ) -> ResultWarning:
        durations = tuple(map(int, durations_minutes))
        values["durations"] = ", ".join(map(spell_duration, durations))
        return ResultWarning(
            code=self.code,
            severity=severity or self.severity,
            remedy=self.remedy.format(**values),
            message=f"{self.text} {self.remedy}".format(**values),
            durations_minutes=durations,
            return_periods_years=tuple(return_periods_years),
        )
