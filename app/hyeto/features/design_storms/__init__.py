"""Design hyetographs."""

from hyeto.feature import Feature
from hyeto.features.design_storms.export import STORM_EXPORT
from hyeto.features.design_storms.job import DESIGN_STORMS
from hyeto.features.design_storms.plots import PLOTS, hyetographs_view
from hyeto.features.design_storms.schemas import DesignStormRequest, DesignStormResult
from hyeto.hydrology.design_storms.shapes import SHAPES

__all__ = ["DESIGN_STORMS", "DesignStormRequest", "DesignStormResult", "hyetographs_view"]

FEATURE = Feature(
    __name__, DESIGN_STORMS, PLOTS, template_globals={"SHAPES": SHAPES}, products=[STORM_EXPORT]
)
