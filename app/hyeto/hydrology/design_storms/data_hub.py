"""What the ARR Data Hub gives for a place: losses, pre-burst rain, its zone and climate factors."""

from typing import Literal

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.periods import to_ari
from hyeto.core.values import Value

PreBurst = Literal[10, 25, 50, 75, 90, "probability_neutral", "none"]


class StormLosses(Value):
    """The losses of a whole storm on a rural catchment, before any pre-burst rain is taken off."""

    initial_mm: float
    """The rain that is lost before any runs off."""
    continuing_mm_per_hour: float
    """The rate at which rain is lost after that."""


class BurstGrid(Value):
    """Depths that go with design bursts. Each grid is indexed [duration][AEP]."""

    durations_minutes: list[int]
    """The durations of the bursts."""
    aep_percent: list[float]
    """The AEPs run from frequent to rare."""
    depth_mm: list[list[float]]
    """The depth for each duration and AEP."""
    ratios: list[list[float]] | None = None
    """Each depth divided by that of its burst."""

    def covers(self, duration_minutes: int, ari_years: float) -> bool:
        """Whether a burst lies within the grid, to the rounding of a return period."""
        periods, durations = self._ari_years(), self.durations_minutes
        in_periods = 0.999 * periods[0] <= ari_years <= 1.001 * periods[-1]
        return in_periods and durations[0] <= duration_minutes <= durations[-1]

    def read(self, grid: list[list[float]], duration_minutes: int, ari_years: float) -> float:
        """Interpolate a grid in the logarithms of duration and ARI. Beyond it, its edge holds."""
        column = [np.interp(np.log(ari_years), np.log(self._ari_years()), row) for row in grid]
        return float(np.interp(np.log(duration_minutes), np.log(self.durations_minutes), column))

    def _ari_years(self) -> list[float]:
        return [to_ari(100 / percent, "aep") for percent in self.aep_percent]


class HubScenario(Value):
    """The climate factors of one emissions scenario. Each list has an entry for each year."""

    name: str
    """Such as `SSP5-8.5`, or `RCP8.5` in a file that has the interim factors of ARR 2019."""
    years: list[int]
    """The years for which there are factors."""
    durations_minutes: list[int]
    """The first also stands for shorter durations, and the last for longer ones."""
    factors: list[list[float]]
    """The factors on rainfall, as [year][duration]."""
    warming_c: list[float] | None = None
    """The warming in each year, in degrees Celsius."""
    initial_loss_factors: list[float] | None = None
    """The factor on the initial loss in each year."""
    continuing_loss_factors: list[float] | None = None
    """The factor on the continuing loss in each year."""


class DataHub(Value):
    """The blocks of an ARR Data Hub file. Those that the file lacks are null or empty."""

    latitude: float | None = None
    """Degrees north of the equator. South is negative."""
    longitude: float | None = None
    """Degrees east of Greenwich. West is negative."""
    zone: str | None = None
    """The zone of the areal reduction factors for long storms."""
    areal_coefficients: dict[str, float] = Field(default_factory=dict)
    """That zone's coefficients, a to i."""
    losses: StormLosses | None = None
    """The initial and continuing losses of a whole storm."""
    pre_burst: dict[int, BurstGrid] = Field(default_factory=dict)
    """The rain that falls before a burst, by percentile."""
    burst_losses: BurstGrid | None = None
    """The probability-neutral initial losses of bursts, which are given in New South Wales."""
    scenarios: list[HubScenario] = Field(default_factory=list)
    """The climate factors of each emissions scenario."""

    @property
    def pre_burst_choices(self) -> list[PreBurst]:
        """The values of `pre_burst` that this file can serve."""
        percentiles: list[PreBurst] = [10, 25, 50, 75, 90]
        neutral: list[PreBurst] = ["probability_neutral"] if self.burst_losses else []
        found = [percentile for percentile in percentiles if percentile in self.pre_burst]
        return [*found, *(neutral if self.losses else []), "none"]

    def usual_pre_burst(self) -> PreBurst | None:
        """Return ARR's median, or the burst losses that replace it, or None if it has neither."""
        usual: list[PreBurst] = ["probability_neutral", 50]
        return next((choice for choice in usual if choice in self.pre_burst_choices), None)

    def check_pre_burst(self, choice: PreBurst | None) -> None:
        """Refuse a choice that this file cannot serve. None means that it has no usual one."""
        if choice not in self.pre_burst_choices:
            raise Refusal(
                f"The Data Hub file has nothing for a pre_burst of {choice or 50}.",
                f"Set pre_burst to one of: {', '.join(map(str, self.pre_burst_choices))}.",
                field="pre_burst",
            )

    def pre_burst_mm(
        self,
        choice: PreBurst,
        duration_minutes: int,
        ari_years: float,
        burst_mm: float,
        *,
        rain_factor: float = 1,
        loss_factor: float = 1,
    ) -> float:
        """Return the rain that fills part of the storm's initial loss before a burst begins.

        The burst's initial loss is the storm's less this (ARR 2019, book 5, chapter 3). Beyond the
        hub's durations and AEPs, the rain keeps its ratio to the burst at the nearest edge. The
        factors are those of a changed climate, which `burst_mm` includes already.
        """
        cell = duration_minutes, ari_years
        if isinstance(choice, int):
            grid = self.pre_burst[choice]
            if grid.ratios and not grid.covers(*cell):
                return burst_mm * grid.read(grid.ratios, *cell)
            return rain_factor * grid.read(grid.depth_mm, *cell)
        if choice == "probability_neutral" and self.losses and self.burst_losses:
            loss_mm = self.burst_losses.read(self.burst_losses.depth_mm, *cell)
            return loss_factor * max(self.losses.initial_mm - loss_mm, 0)
        return 0
