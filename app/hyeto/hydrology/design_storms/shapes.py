"""Every shape of design storm. A new shape is a function and an entry in `_SHAPES`.

A new option also needs a field in the API's `DesignStormRequest`, which documents the options.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.design_storms.depth_curve import DepthCurve
from hyeto.hydrology.design_storms.huff import huff_storm
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.design_storms.nested import alternating_block, chicago
from hyeto.hydrology.design_storms.observed import scaled_storms
from hyeto.hydrology.design_storms.source import StormSource

Options = TypeVar("Options", bound=Value)


@dataclass(frozen=True)
class ShapeInputs:
    """What a shape is given to make the storms of one duration and return period."""

    target: Target
    curve: DepthCurve | None
    """This is None if the depth was given directly, and not read from a table."""
    source: StormSource
    rng: np.random.Generator

    def require_curve(self) -> DepthCurve:
        """Return the depth curve, which a nested shape cannot do without."""
        if self.curve is None:
            raise Refusal("A nested shape needs a table.", "Give one, and a return period.")
        return self.curve


@dataclass(frozen=True)
class StormShape(Generic[Options]):
    """An entry of `SHAPES`."""

    name: str
    options_type: type[Options]
    """The options that the shape takes, with their defaults."""
    make: Callable[[ShapeInputs, Options], list[Hyetograph]]
    nested: bool = False
    """A nested shape is made from a table's depths, so it needs a table and a return period."""
    needs_local_storms: bool = False
    """Whether it is made from the storms of a gauge, a model or a classification."""
    draws_patterns: bool = False
    """Whether the storms are drawn at random from patterns, and so inherit their warnings."""

    def read_options(self, request: Value) -> Options:
        """Take this shape's options from a request, and refuse the options of other shapes."""
        names = sorted({name for names in SHAPE_OPTIONS.values() for name in names})
        given = {name: value for name in names if (value := getattr(request, name)) is not None}
        for name in list(given):
            # Any shape can make one storm, so a count of 1 is never refused.
            if name not in SHAPE_OPTIONS[self.name] and (name, given.pop(name)) != ("count", 1):
                cause = f"The {self.name} shape takes no {name}."
                raise Refusal(cause, "Leave it out.", field=name)
        return self.options_type.model_validate(given)


class MeanPatternOptions(Value):
    """The pattern to follow, or the month whose probabilities choose it."""

    pattern: str | None = None
    month: int | None = None


class EnsembleOptions(MeanPatternOptions):
    """The same choice of pattern, and the number of storms to draw."""

    count: int = 10


class ObservedOptions(Value):
    """The number of observed storms to scale."""

    count: int = 10


class HuffOptions(Value):
    """The quartile, and the percentage of its storms that are ahead of the curve."""

    quartile: int | None = None
    huff_percent: float = 50.0


class BlockOptions(Value):
    """The time of an alternating-block storm's peak, as a share of its duration."""

    peak_position: float = 0.5


class ChicagoOptions(Value):
    """The time of a Chicago storm's peak, as a share of its duration."""

    peak_position: float = 0.375


def _pattern_mean(inputs: ShapeInputs, options: MeanPatternOptions) -> list[Hyetograph]:
    return [inputs.source.patterns.mean_storm(inputs.target, options.month, options.pattern)]


def _pattern_ensemble(inputs: ShapeInputs, options: EnsembleOptions) -> list[Hyetograph]:
    patterns, target = inputs.source.patterns, inputs.target
    return patterns.ensemble(target, options.count, options.month, options.pattern, inputs.rng)


def _observed(inputs: ShapeInputs, options: ObservedOptions) -> list[Hyetograph]:
    bursts = inputs.source.bursts(inputs.target.duration_minutes)
    return scaled_storms(bursts, inputs.target, options.count)


def _huff(inputs: ShapeInputs, options: HuffOptions) -> list[Hyetograph]:
    shapes = inputs.source.huff_shapes
    return [huff_storm(shapes, inputs.target, options.quartile, options.huff_percent)]


def _alternating_block(inputs: ShapeInputs, options: BlockOptions) -> list[Hyetograph]:
    return [alternating_block(inputs.require_curve(), inputs.target, options.peak_position)]


def _chicago(inputs: ShapeInputs, options: ChicagoOptions) -> list[Hyetograph]:
    return [chicago(inputs.require_curve(), inputs.target, options.peak_position)]


_SHAPES: list[StormShape[Any]] = [
    StormShape("pattern_mean", MeanPatternOptions, _pattern_mean, needs_local_storms=True),
    StormShape(
        "pattern_ensemble",
        EnsembleOptions,
        _pattern_ensemble,
        needs_local_storms=True,
        draws_patterns=True,
    ),
    StormShape("observed", ObservedOptions, _observed, needs_local_storms=True),
    StormShape("huff", HuffOptions, _huff, needs_local_storms=True),
    StormShape("alternating_block", BlockOptions, _alternating_block, nested=True),
    StormShape("chicago", ChicagoOptions, _chicago, nested=True),
]
SHAPES = {shape.name: shape for shape in _SHAPES}
SHAPE_OPTIONS = {shape.name: list(shape.options_type.model_fields) for shape in _SHAPES}
"""The names of the options that each shape takes."""

if TYPE_CHECKING:
    Shape = str
else:
    Shape = Literal[*SHAPES]


def default_shape(has_local_storms: bool, count: int) -> Shape:
    """Return the shape to use when a request for `count` storms names none."""
    if not has_local_storms:
        return "alternating_block"
    return "pattern_ensemble" if count > 1 else "pattern_mean"
