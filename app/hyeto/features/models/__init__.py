"""Stochastic models: fitted, preset or posted."""

from hyeto.feature import Feature
from hyeto.features.models.job import MODELS, FinishedModel, limits_of, real_years_of
from hyeto.features.models.plots import PLOTS, STATISTIC_NAMES, season_parameters
from hyeto.features.models.schemas import ModelRequest, ModelResult, of_kind
from hyeto.hydrology.generators.registry import KINDS

__all__ = [
    "MODELS",
    "FinishedModel",
    "ModelRequest",
    "ModelResult",
    "limits_of",
    "of_kind",
    "real_years_of",
]

_GLOBALS = {
    "MODEL_KINDS": list(KINDS),
    "STATISTIC_NAMES": STATISTIC_NAMES,
    "season_parameters": season_parameters,
}
FEATURE = Feature(__name__, MODELS, PLOTS, template_globals=_GLOBALS)
