"""The fields of a design storm's request that bring a curve, a pattern set or a Data Hub file."""

from typing import Annotated

from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.fields import Reference
from hyeto.core.values import Value
from hyeto.hydrology.design_storms.data_hub import PreBurst
from hyeto.hydrology.design_storms.prescribed import posted_curve
from hyeto.hydrology.design_storms.published import Band

_Ordinate = Annotated[float, Field(ge=0, le=1e9)]
_Points = Field(min_length=2, max_length=10_000, fail_fast=True)
_FIELDS = {"mass_curve": "mass_curve", "pattern_set": "pattern_set_id"}
"""The field that each of these shapes needs, and that implies it."""


class PrescribedFields(Value):
    mass_curve: (
        Annotated[list[_Ordinate], _Points]
        | Annotated[list[tuple[_Ordinate, _Ordinate]], _Points]
        | None
    ) = None
    """The rain that has fallen by equal times, or pairs of a time and that rain. Both may be on any
    scale, such as shares or per cent, and are scaled to the storm's duration and depth."""
    pattern_set_id: Reference | None = None
    """This set's patterns give the shape: ARR's ensemble, or an Atlas 14 curve."""
    band: Band | None = None
    """The band of ARR point patterns. The default is that of each return period's AEP, so this is
    needed with `depth_mm`."""
    pattern_area_km2: Annotated[float, Field(gt=0, le=1e6)] | None = None
    """The catchment's area, which chooses among ARR's areal patterns. It does not reduce the depth.
    The default is the area of the storms' or the table's areal reduction."""
    data_hub_id: Reference | None = None
    """The pattern set whose ARR Data Hub file gives the losses and the pre-burst rain. The default
    is `pattern_set_id`, if that is such a file."""
    pre_burst: PreBurst | None = None
    """The percentile of the hub's pre-burst rain, or `none`. `probability_neutral` leaves the burst
    initial losses of New South Wales, and is the default where the hub has them. Elsewhere the
    default is 50."""

    @property
    def implied_shape(self) -> str | None:
        """The shape whose own field is given, if there is one."""
        return next((shape for shape, name in _FIELDS.items() if getattr(self, name)), None)

    def check_shape(self, shape: str | None) -> None:
        """Refuse a shape without its field, a field without its shape, and an impossible curve."""
        shape = shape or self.implied_shape
        for owner, name in _FIELDS.items():
            if shape == owner and not getattr(self, name):
                raise Refusal(f"The {shape} shape needs {name}.", "Give it.", field=name)
            if shape != owner and getattr(self, name):
                raise Refusal(f"The {shape} shape takes no {name}.", "Leave one out.", field=name)
        if self.mass_curve:
            posted_curve(self.mass_curve)
