"""The kinds of model and the presets. To add a kind, add its class to `_MODELS`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Literal

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.models import BORROWED_SPREAD, PUBLISHED_DISTRIBUTIONS
from hyeto.hydrology.generators.daily.model import DailyClusterModel
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.generators.resampled import ResampledEventModel
from hyeto.hydrology.series import MINUTES_PER_DAY

_MODELS: list[type[Model]] = [
    EventModel,
    ResampledEventModel,
    NeymanScott,
    BartlettLewis,
    DailyClusterModel,
]
KINDS = {model.kind: model for model in _MODELS}


@dataclass(frozen=True)
class PublishedModel:
    """A model whose parameters come from a paper, and the warnings that go with it."""

    build: Callable[[], Model]
    warnings: list[ResultWarning]


PRESETS = {"hong-kong": PublishedModel(hong_kong, [BORROWED_SPREAD(), PUBLISHED_DISTRIBUTIONS()])}

# The API's types are built from the lists above, which a type checker cannot follow.
if TYPE_CHECKING:
    Kind = str
    Preset = str
    AnyModel = Model
    AnyOptions = Value
    AnyDiagnostics = Value
else:
    Kind = Literal[*KINDS]
    Preset = Literal[*PRESETS]
    AnyModel = reduce(or_, _MODELS)
    AnyOptions = reduce(or_, [model.options_type for model in _MODELS])
    AnyDiagnostics = reduce(or_, [model.diagnostics_type for model in _MODELS])


def default_kind(step_minutes: int) -> str:
    """Return the kind of model that is fitted to a record of this step if none is chosen."""
    return DailyClusterModel.kind if step_minutes == MINUTES_PER_DAY else EventModel.kind
