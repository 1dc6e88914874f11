"""Design storms in the shape of a gauge's own patterns."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.patterns.generator import Pattern, draw_patterns
from hyeto.hydrology.patterns.odds import PatternOdds


@dataclass(frozen=True)
class PatternSet:
    """Storm patterns, their probabilities, and the warnings of the result that they came from."""

    patterns: list[Pattern]
    odds: PatternOdds | None
    warnings: list[ResultWarning]

    def mean_storm(self, target: Target, month: int | None, name: str | None) -> Hyetograph:
        """Return the storm with the mean curve of the named pattern, or of the likeliest."""
        odds = self._odds(target, month)
        chosen = int(odds.argmax()) if name is None else self._position(name)
        pattern = self.patterns[chosen]
        return target.shaped(pattern.name, pattern.mean_ordinates, probability=odds[chosen])

    def ensemble(
        self, target: Target, count: int, month: int | None, name: str | None, rng: Generator
    ) -> list[Hyetograph]:
        """Draw random storms of the named pattern, or of all patterns by their probabilities."""
        odds = self._odds(target, month)
        mix = odds if name is None else np.eye(odds.size)[self._position(name)]
        chosen, ordinates = draw_patterns(self.patterns, np.tile(mix, (count, 1)), rng)
        return [
            target.shaped(self.patterns[number].name, shares, probability=odds[number])
            for number, shares in zip(chosen, ordinates, strict=True)
        ]

    def _position(self, name: str) -> int:
        names = [pattern.name for pattern in self.patterns]
        if name not in names:
            raise Refusal(
                f"There is no pattern {name!r}.", f"Use one of {', '.join(names)}.", field="pattern"
            )
        return names.index(name)

    def _odds(self, target: Target, month: int | None) -> FloatArray:
        """Return each pattern's probability for a storm of this size, in the month if given."""
        if self.odds is None:
            counts = np.array([pattern.count for pattern in self.patterns])
            return np.asarray(counts / counts.sum())
        if month is None:
            return self.odds.in_any_season(target.depth_mm, target.duration_minutes)
        size = np.array([target.depth_mm]), np.array([target.duration_minutes])
        return np.asarray(self.odds.given(np.array([month - 1]), *size)[0])
