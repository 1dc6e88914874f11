"""A model's request and result."""

from typing import Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from hyeto.core.errors import Conflict
from hyeto.core.fields import EXAMPLE_ID, KeepFlagged, RecordVersion, Reference, Seed, with_examples
from hyeto.core.values import Value, require_one
from hyeto.hydrology.generators.checks import Check
from hyeto.hydrology.generators.registry import (
    KINDS,
    AnyDiagnostics,
    AnyModel,
    AnyOptions,
    Kind,
    Preset,
)
from hyeto.hydrology.quality.findings import Finding


def of_kind(value: Any, info: ValidationInfo) -> Any:
    """Read a field as the type that `kind` gives it, so errors speak of that kind alone."""
    if value is None:
        return None
    if (model := KINDS.get(info.data.get("kind", ""))) is None:
        raise ValueError(f"{info.field_name} needs a kind: one of {', '.join(KINDS)}.")
    types = {"parameters": model, "options": model.options_type, "fit": model.diagnostics_type}
    return types[str(info.field_name)].model_validate(value)


class ModelRequest(Value):
    """Fit a model to a gauge, take a preset, or post parameters for an ungauged site."""

    model_config = with_examples({"gauge_id": EXAMPLE_ID, "kind": "event"}, {"preset": "hong-kong"})

    kind: Kind | None = None
    """The kind of model. The default is the kind that suits the record's step."""
    gauge_id: Reference | None = None
    """The id of the gauge to whose record the model is fitted."""
    record_version: RecordVersion = None
    options: AnyOptions | None = None
    """The options for fitting this kind of model."""
    preset: Preset | None = None
    """The name of a model with published parameters."""
    parameters: AnyModel | None = None
    """The model's parameters, in the form that the result of a model of this kind has."""
    keep_flagged: KeepFlagged = None
    seed: Seed = None

    _typed = field_validator("options", "parameters", mode="before")(of_kind)

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        require_one(self, "gauge_id", "preset", "parameters")
        if self.gauge_id is None and (self.options or self.record_version):
            raise ValueError("options and record_version go with gauge_id.")
        return self


class FitRequest(ModelRequest):
    kind: Kind
    gauge_id: str
    record_version: int
    options: AnyOptions


class GivenModelRequest(ModelRequest):
    gauge_id: None = None


class Diagnostics(Value):
    kind: Kind
    """The kind of model."""
    checks: list[Check] = Field(default_factory=list)
    """Comparisons of observed and simulated statistics. A model without a record has none."""
    fit: AnyDiagnostics | None = None
    """What the model was fitted to, and how well. Its form depends on the kind."""

    _typed = field_validator("fit", mode="before")(of_kind)


class ModelResult(Value):
    kind: Kind
    """The kind of model."""
    format_version: int
    """The version of the format in which this kind's parameters are written."""
    step_minutes: int
    """The default step of the model's simulations."""
    all_rain: bool
    """False if a simulation holds the larger storms alone, so that its totals are too low."""
    observed_years: float | None
    """The measured years that the model rests on. For a derived record these are the real years
    behind it. It is null if they are not known, as for a preset or posted parameters."""
    parameters: AnyModel
    """The model's parameters. They can be posted to make the same model again."""
    diagnostics: Diagnostics
    """How well the model matches its record."""
    left_out: list[Finding] = Field(default_factory=list)
    """The flagged periods that were treated as missing. Of over 500, those with the most rain."""

    _typed = field_validator("parameters", mode="before")(of_kind)

    @model_validator(mode="before")
    @classmethod
    def _check_format(cls, stored: Any) -> Any:
        """A later format may give the same fields another meaning, so it is not read at all."""
        if isinstance(stored, dict):
            kind, version = stored.get("kind"), stored.get("format_version", 1)
            if kind not in KINDS or version > KINDS[kind].format_version:
                raise Conflict(
                    f"A model was stored by a later Hyeto, in format {version} of the kind {kind}.",
                    "Upgrade Hyeto to read it, or fit the model again.",
                )
        return stored
