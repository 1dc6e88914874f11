"""Numbers, times and names as people read them. Templates use these as filters."""

import json
from collections.abc import Callable, Iterable
from datetime import datetime
from itertools import groupby
from operator import attrgetter

from pydantic import BaseModel

from hyeto.core.periods import Frequency, spell_period, to_aep, to_ari
from hyeto.core.values import spell_duration
from hyeto.core.warnings import severity_rank
from hyeto.hydrology.seasons import season_name

_NOTHING = "\N{EN DASH}"

_MAX_SHOWN_BYTES = 2**20


def number(value: float | None, decimals: int = 0) -> str:
    return _NOTHING if value is None else f"{value:z,.{decimals}f}"


def significant(value: float | None, digits: int = 3) -> str:
    if value is None:
        return _NOTHING
    return number(value) if abs(value) >= 10 ** (digits - 1) else f"{value:#.{digits}g}".rstrip(".")


def plain(value: float, digits: int = 6) -> str:
    """Format a number without needless zeros."""
    return f"{value:.{digits}g}"


def percent(share: float | None, decimals: int = 0) -> str:
    return _NOTHING if share is None else f"{100 * share:.{decimals}f}\N{NO-BREAK SPACE}%"


def change(percentage: float | None) -> str:
    if percentage is None:
        return _NOTHING
    return f"{percentage:+z.1f}\N{NO-BREAK SPACE}%".replace("-", "\N{MINUS SIGN}")


def duration(minutes: float) -> str:
    return spell_duration(minutes).replace(" ", "\N{NO-BREAK SPACE}")


def day(time: datetime) -> str:
    return time.date().isoformat()


def moment(time: datetime | None) -> str:
    """The service's times are in UTC; a gauge's are on its own clock, and name no zone."""
    if time is None:
        return _NOTHING
    return f"{day(time)} {time:%H:%M}" + (" UTC" if time.tzinfo else "")


def years(values: list[int]) -> str:
    """Such as "1884, 1940-1946"."""
    runs = [
        [year for _, year in run] for _, run in groupby(enumerate(values), lambda p: p[1] - p[0])
    ]
    return ", ".join("\N{EN DASH}".join(map(str, sorted({run[0], run[-1]}))) for run in runs)


def clock(offset_minutes: int | None) -> str:
    if offset_minutes is None:
        return "not stated"
    hours, minutes = divmod(abs(offset_minutes), 60)
    return f"UTC{'-' if offset_minutes < 0 else '+'}{hours:02}:{minutes:02}"


def words(name: str) -> str:
    return name.replace("_", " ")


def sentence(text: str) -> str:
    return words(text[:1].upper() + text[1:])


def method_name(method: str, detail: str | None = None) -> str:
    """Such as "Augmented (resampled event)"."""
    return (method.capitalize() + (f" ({detail})" if detail else "")).replace("_", " ")


def storm_name(
    duration_minutes: int, period_years: float | None, frequency: Frequency = "aep"
) -> str:
    name = spell_duration(duration_minutes)
    return f"{name}, {spell_period(period_years, frequency)}" if period_years else name


def period(period_years: float, frequency: Frequency) -> str:
    return spell_period(period_years, frequency).replace(" ", "\N{NO-BREAK SPACE}")


def period_chance(period_years: float, frequency: Frequency) -> str:
    """A period's AEP, or its ARI in months where the AEP is too near 100 % to tell."""
    if (aep := to_aep(period_years, frequency)) > 0.995:
        return f"{12 * to_ari(period_years, frequency):.2g}-month ARI"
    return f"{plain(100 * aep, 3)} % AEP"


def period_meaning(frequency: Frequency) -> str:
    if frequency == "aep":
        return "A return period is one over the annual exceedance probability (AEP)."
    return (
        "A return period is the average recurrence interval (ARI), counting every storm. "
        "EY is exceedances a year."
    )


def spell_bounds(lower_mm: float, upper_mm: float, dash: str = "\N{EN DASH}") -> str:
    """Whole millimetres would hide the interval of a small depth."""
    decimals = int(upper_mm < 10)
    return number(lower_mm, decimals) + dash + number(upper_mm, decimals)


def by_severity(items: Iterable[object], attribute: str = "severity") -> list[object]:
    """Sort warnings, or things that hold one, with the most severe first."""
    return sorted(items, key=lambda item: severity_rank(attrgetter(attribute)(item)))


def document(value: BaseModel, *left_out: str) -> str:
    """Format JSON with a line for each field that has a value."""
    to_json = value.__pydantic_serializer__.to_json
    long = {name for name, _ in value if len(to_json(value, include={name})) > _MAX_SHOWN_BYTES}
    fields = value.model_dump(mode="json", exclude={*left_out, *long})
    fields |= dict.fromkeys(sorted(long - set(left_out)), "This is too long to show. See the JSON.")
    lines = (
        f'  "{name}": {json.dumps(field_value, ensure_ascii=False)}'
        for name, field_value in fields.items()
        if field_value is not None
    )
    return "{\n" + ",\n".join(lines) + "\n}"


_FILTERS: list[Callable[..., object]] = [
    number,
    significant,
    plain,
    percent,
    change,
    duration,
    day,
    moment,
    years,
    clock,
    words,
    sentence,
    document,
    method_name,
    period,
    period_chance,
    period_meaning,
    spell_bounds,
    season_name,
    by_severity,
]
FILTERS = {function.__name__: function for function in _FILTERS}
