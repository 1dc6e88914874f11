"""Compare the parameters of a model before and after it is fitted again."""

from collections.abc import Iterator

from hyeto.core.values import Value
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.seasons import season_name

Scalar = float | str


class ParameterChange(Value):
    """A parameter that differs between two models."""

    name: str
    """The season and the parameter, such as "Apr-Sep: depth_mm.mean"."""
    before: Scalar | None
    """The value in the earlier model, if it has the parameter."""
    after: Scalar | None
    """The value in the later model, if it has the parameter."""
    change_percent: float | None
    """It is null unless both values are numbers and the earlier one is not zero."""


def parameter_changes(before: Model, after: Model) -> list[ParameterChange]:
    """Return the single-valued parameters that differ. Curves, tables and storms are skipped.

    The change in percent is 100 (after - before) / |before|.
    """
    old_values, new_values = dict(_scalars(before)), dict(_scalars(after))
    changes = []
    for name in old_values | new_values:
        old, new, percent = old_values.get(name), new_values.get(name), None
        if isinstance(old, int | float) and isinstance(new, int | float) and old != 0:
            percent = 100 * (new - old) / abs(old)
        if old != new:
            changes.append(
                ParameterChange(name=name, before=old, after=new, change_percent=percent)
            )
    return changes


def _scalars(value: Value, prefix: str = "") -> Iterator[tuple[str, Scalar]]:
    """Yield the full name and the value of each number or text, also inside seasons."""
    for name, field in value:
        if isinstance(field, Value):
            yield from _scalars(field, f"{prefix}{name}.")
        elif isinstance(field, int | float | str):
            yield prefix + name, field
        elif name == "seasons":
            for season in (item for item in field if isinstance(item, Value)):
                yield from _scalars(season, f"{season_name(dict(season)['months'])}: ")
