"""An import's account of its rain: the depth in the file, the depth stored, and the difference."""

from collections.abc import Iterable
from typing import Literal

from hyeto.core.values import Value

LossKind = Literal[
    "flagged",
    "passed_over",
    "copy",
    "repeated_time",
    "accumulation",
    "incomplete_sum",
    "other_step",
    "first_reading",
]


class RainLoss(Value):
    """A depth that is in the file and is not stored."""

    kind: LossKind
    """`flagged`: the file marks it as unusable. `passed_over`: its row is not one of those that
    count, such as a raw value that was corrected. `copy`: another row has the same time and depth.
    `repeated_time`: another row has the same time and another depth. `accumulation`: it was
    measured over several steps. `incomplete_sum`: part of its step is missing. `other_step`: its
    part of the file cannot be summed to the step. `first_reading`: a running total began with
    it."""
    reason: str
    """The cause, in words."""
    depth_mm: float
    """The depth that is not stored."""


class Balance(Value):
    """Where the file's rain went. `file_mm` is `stored_mm` plus the depths of `losses`."""

    file_mm: float
    """The depth in the file, for the chosen station and column. Numbers that stand for missing are
    not rain. Of a running total, it is the sum of the highest readings between its resets."""
    stored_mm: float
    """The depth that goes into the record, or that would in a dry run."""
    losses: list[RainLoss]
    """One entry for each reason, with the largest first."""

    @classmethod
    def of(cls, file_mm: float, stored_mm: float, losses: Iterable[RainLoss]) -> "Balance":
        """Make a balance in which the losses of one reason are added up."""
        depths: dict[tuple[LossKind, str], float] = {}
        for loss in losses:
            depths[loss.kind, loss.reason] = depths.get((loss.kind, loss.reason), 0) + loss.depth_mm
        largest_first = sorted(depths.items(), key=lambda entry: -entry[1])
        return cls(
            file_mm=round(file_mm, 6),
            stored_mm=round(stored_mm, 6),
            losses=[
                RainLoss(kind=kind, reason=reason, depth_mm=round(depth_mm, 6))
                for (kind, reason), depth_mm in largest_first
                if depth_mm > 0
            ],
        )
