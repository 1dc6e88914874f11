"""Checking the flags of `hyeto study`. Each check imports only what it needs, so it is quick."""

from collections.abc import Mapping
from typing import Any

import typer
from pydantic import TypeAdapter, ValidationError

IMPORT_NAMES = ("filename", "mode", "dry_run")
"""The options that an import has besides those for reading its file."""


def check_request(request: Mapping[str, object]) -> None:
    """`request` has the fields of a study's request that were given."""
    from hyeto.core.fields import Durations, Seed, TablePeriods
    from hyeto.core.periods import Frequency
    from hyeto.hydrology.frequency.inputs import ObservedShare, PriorShape
    from hyeto.hydrology.frequency.methods import Method
    from hyeto.hydrology.frequency.periods import check_periods

    def checked(field: str, flag: str, kind: Any, advice: str = "") -> Any:
        try:
            return TypeAdapter(kind).validate_python(request[field]) if field in request else None
        except ValidationError as error:
            raise typer.BadParameter(f"{_cause(error)} {advice}", param_hint=flag) from None

    checked("method", "--method", Method)
    checked("durations_minutes", "--durations", Durations, "Give minutes, such as 60,360,1440.")
    frequency = checked("frequency", "--frequency", Frequency)
    advice = "Give years, such as 2,10,100."
    if periods := checked("return_periods_years", "--return-periods", TablePeriods, advice):
        check_periods(periods, frequency or "aep")
    checked("prior_shape", "--prior-shape", PriorShape)
    checked("min_observed_share", "--min-observed-share", ObservedShare)
    checked("seed", "--seed", Seed)

    from hyeto.hydrology.generators.registry import Kind

    checked("model_kind", "--model", Kind)


def check_read_options(options: Mapping[str, str]) -> None:
    if not options:
        return
    from hyeto.formats.readers.options import ReadOptions

    names = sorted([*ReadOptions.model_fields, *IMPORT_NAMES])
    if unknown := [name for name in options if name not in names]:
        message = f"There is no option {unknown[0]!r}. Use one of {', '.join(names)}."
        raise typer.BadParameter(message, param_hint="--read")
    try:
        ReadOptions.model_validate(options, extra="ignore")
    except ValidationError as error:
        flag = " ".join(["--read", *map(str, error.errors()[0]["loc"][:1])])
        raise typer.BadParameter(_cause(error), param_hint=flag) from None


def _cause(error: ValidationError) -> str:
    fault = error.errors()[0]
    cause = fault["msg"].removeprefix("Value error, ").rstrip(".")
    return f"{cause}." if isinstance(fault["input"], Mapping) else f"{fault['input']!r}. {cause}."
