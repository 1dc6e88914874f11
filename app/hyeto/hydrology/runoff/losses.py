"""The rain that does not run off."""

from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray, compiled
from hyeto.hydrology.series import WetSteps


class Loss(Value):
    """An initial and a continuing loss, or else a runoff coefficient. By default, none."""

    initial_mm: Annotated[float, Field(ge=0, le=1000)] = 0
    """A store that the rain must fill before any runs off."""
    continuing_mm_per_hour: Annotated[float, Field(ge=0, le=1000)] = 0
    """Taken from the rain once the store is full."""
    recovery_hours: Annotated[float, Field(ge=0.01, le=2400)] = 48
    """In dry steps the store empties at an even rate, from full to empty in this time."""
    runoff_coefficient: Annotated[float, Field(gt=0, le=1)] | None = None
    """The share of every step's rain that runs off."""

    def model_post_init(self, _: object) -> None:
        if self.runoff_coefficient and (self.initial_mm or self.continuing_mm_per_hour):
            raise Refusal(
                "A runoff coefficient and an initial or continuing loss count the same loss twice.",
                "Give runoff_coefficient alone, or leave it out.",
            )

    def excess_mm(self, rain: WetSteps, step_minutes: int) -> FloatArray:
        """What runs off in each wet step. The store is empty before the first."""
        if self.runoff_coefficient:
            return self.runoff_coefficient * rain.depth_mm
        hours = step_minutes / 60
        return _after_losses(
            rain.index,
            rain.depth_mm,
            float(self.initial_mm),
            self.continuing_mm_per_hour * hours,
            self.initial_mm * hours / self.recovery_hours,
        )


@compiled
def _after_losses(
    index: IntArray, rain_mm: FloatArray, initial_mm: float, continuing_mm: float, dries_mm: float
) -> FloatArray:
    """The last two are depths a step."""
    excess_mm, room_mm = np.empty(rain_mm.size), initial_mm
    for i in range(rain_mm.size):
        if i:
            room_mm = min(initial_mm, room_mm + dries_mm * (index[i] - index[i - 1] - 1))
        held_mm = min(room_mm, rain_mm[i])
        room_mm -= held_mm
        # The continuing loss acts in the part of the step that follows the filling of the store.
        share = 1 - held_mm / rain_mm[i] if held_mm else 1.0
        excess_mm[i] = share * max(rain_mm[i] - continuing_mm, 0.0)
    return excess_mm
