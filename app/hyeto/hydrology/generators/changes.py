"""How far a refit moved a model's parameters."""

from collections.abc import Iterator

from hyeto.core.values import Value
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.seasons import season_name

Scalar = float | str


class ParameterChange(Value):
    name: str
    """Such as "Apr-Sep: depth_mm.mean"."""
    before: Scalar | None
    after: Scalar | None
    change_percent: float | None


def _scalars(value: Value, prefix: str = "") -> Iterator[tuple[str, Scalar]]:
    """Single values, by season; not curves, tables or storms."""
    for name, field in value:
        if isinstance(field, Value):
            yield from _scalars(field, f"{prefix}{name}.")
        elif isinstance(field, int | float | str):
            yield prefix + name, field
        elif name == "seasons":
            for season in (each for each in field if isinstance(each, Value)):
                yield from _scalars(season, f"{season_name(dict(season)['months'])}: ")


def parameter_changes(before: Model, after: Model) -> list[ParameterChange]:
    old, new = dict(_scalars(before)), dict(_scalars(after))
    changes = []
    for name in old | new:
        a, b = old.get(name), new.get(name)
        if a != b:
            numbers = isinstance(a, int | float) and isinstance(b, int | float) and a != 0
            percent = (
                100 * (float(b or 0) - float(a or 0)) / abs(float(a or 1)) if numbers else None
            )
            changes.append(ParameterChange(name=name, before=a, after=b, change_percent=percent))
    return changes
