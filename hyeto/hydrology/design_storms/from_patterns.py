"""Design storms in the shape of a gauge's own patterns."""

from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.design_storms.hyetograph import Hyetograph, spread_depth
from hyeto.hydrology.patterns.generator import Pattern, draw_patterns
from hyeto.hydrology.patterns.odds import PatternOdds
from hyeto.hydrology.values import FloatArray, Refusal


@dataclass(frozen=True)
class PatternSet:
    patterns: list[Pattern]
    odds: PatternOdds | None

    def probabilities(
        self, depth_mm: float, duration_minutes: int, *, month: int | None, name: str | None
    ) -> FloatArray:
        """Of each pattern for such a storm; certainty if one is named."""
        names = [pattern.name for pattern in self.patterns]
        if name in names:
            return np.array([float(each == name) for each in names])
        if name:
            raise Refusal(
                f"There is no pattern {name!r}.", f"Use one of {', '.join(names)}.", field="pattern"
            )
        if self.odds is None:
            counts = np.array([pattern.count for pattern in self.patterns])
            return np.asarray(counts / counts.sum())
        if month is None:
            return self.odds.in_any_season(depth_mm, duration_minutes)
        storm = np.array([month - 1]), np.array([depth_mm]), np.array([duration_minutes])
        return np.asarray(self.odds.given(*storm)[0])

    def mean_storm(self, probabilities: FloatArray, depth_mm: float, steps: int) -> Hyetograph:
        """The mean curve of the likeliest pattern."""
        pattern = self.patterns[probabilities.argmax()]
        return Hyetograph(
            name=pattern.name, depth_mm=spread_depth(pattern.mean_ordinates, depth_mm, steps)
        )

    def ensemble(
        self,
        probabilities: FloatArray,
        depth_mm: float,
        steps: int,
        count: int,
        rng: np.random.Generator,
    ) -> list[Hyetograph]:
        chosen, ordinates = draw_patterns(self.patterns, np.tile(probabilities, (count, 1)), rng)
        return [
            Hyetograph(name=self.patterns[n].name, depth_mm=spread_depth(shares, depth_mm, steps))
            for n, shares in zip(chosen, ordinates, strict=True)
        ]
