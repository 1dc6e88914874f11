"""Every kind of model and every preset. A new kind is one more entry here."""

from collections.abc import Callable
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Literal

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.generators.daily.model import DailyClusterModel
from hyeto.hydrology.generators.event import hong_kong
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.generators.resampled.model import ResampledEventModel
from hyeto.hydrology.series import MINUTES_PER_DAY

_MODELS: list[type[Model]] = [
    EventModel,
    ResampledEventModel,
    NeymanScott,
    BartlettLewis,
    DailyClusterModel,
]
KINDS = {model.kind: model for model in _MODELS}

PRESETS: dict[str, tuple[Callable[[], Model], list[ResultWarning]]] = {
    "hong-kong": (hong_kong.hong_kong, hong_kong.WARNINGS),
}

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
    return DailyClusterModel.kind if step_minutes == MINUTES_PER_DAY else EventModel.kind
