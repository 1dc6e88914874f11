"""Design storms from the patterns of a record's bursts of the storm's own duration.

The patterns and their generators are those of Wu, Yang and Tung (2006). Applying them to bursts,
and choosing among their draws, is this project's own method. Unselected draws overstate floods:
log-ratios have spikier tails than rain, and rare bursts are smoother than common ones.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.design_storms.depth_curve import DepthCurve
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target, heaviest_windows
from hyeto.hydrology.patterns.bursts import Burst, burst_ordinates, burst_shapes, burst_shares
from hyeto.hydrology.patterns.classification import MIN_STORMS_PER_GROUP, PatternOptions, classify
from hyeto.hydrology.patterns.generator import Pattern
from hyeto.hydrology.patterns.odds import MIN_CELL_STORMS
from hyeto.hydrology.patterns.shapes import rebin
from hyeto.hydrology.seasons import QUARTERS, season_of
from hyeto.hydrology.series import month_index

_GUIDES = 10
"""The number of observed bursts, nearest in depth, that an ensemble is matched to."""
_SIMILAR_BURSTS = 30
"""The number of observed bursts, nearest in depth, that give the probabilities of the patterns."""
_DRAWS = 300
_VARIANTS = 60
_VARIANT_SPREADS = (0.4, 0.25, 0.1)
_POWERS = (0.3, 1.5)
_MAX_TABLE_RATIO = 1.4
_TIMING_WEIGHT = 2
_MAX_WIDTHS = 10
_STEADY = Pattern(name="U", mass_curve=[0.5, 1])


@dataclass(frozen=True)
class BurstPatterns:
    """Patterns, with the observed bursts of one duration that belong to them."""

    patterns: list[Pattern]
    bursts: list[Burst]
    labels: IntArray
    """The position of each burst's pattern in `patterns`."""
    steps: int
    """The number of the record's steps in a burst."""

    @property
    def names(self) -> list[str]:
        """The names of the patterns that have a burst."""
        return [self.patterns[number].name for number in np.unique(self.labels)]

    def mean_storm(self, target: Target, month: int | None, name: str | None) -> Hyetograph:
        """Return the storm with the mean curve of the named pattern, or of the likeliest."""
        odds = self._odds(target, month)
        chosen = int(odds.argmax()) if name is None else self._position(name)
        pattern = self.patterns[chosen]
        return target.shaped(pattern.name, pattern.mean_ordinates, probability=odds[chosen])

    def ensemble(
        self,
        target: Target,
        curve: DepthCurve | None,
        count: int,
        month: int | None,
        name: str | None,
        rng: Generator,
    ) -> list[Hyetograph]:
        """Draw storms that are as peaked as the observed bursts of about the target's depth.

        Each storm has one such burst as its guide. Of many draws from the guide's pattern, it is
        the one whose peaks and mass curve are nearest to the guide's, and small random
        changes then bring it nearer. What one storm misses its guide's peaks by is added to the
        aim of the next, so that the mean of the ensemble hardly depends on the seed. No aim is over
        1.4 times the table's depth.
        """
        guides, odds = self._guides(target, count, month, name), self._odds(target, month)
        observed = burst_shares([self.bursts[guide] for guide in guides], self._parts)
        aims = _peaks(observed, self._widths)
        if curve:
            minutes = self._widths * target.duration_minutes / self._parts
            limits = _MAX_TABLE_RATIO * curve.depths_mm(minutes, target) / target.depth_mm
            limits[minutes < curve.shortest_minutes] = 1
            excess = (aims[:, : limits.size] / limits).clip(1)
            aims /= np.hstack([excess, excess])
        draws = {
            label: _draw(self.patterns[label], rng) for label in np.unique(self.labels[guides])
        }
        storms, shortfall, scale = [], np.zeros(aims.shape[1]), aims.mean(axis=0)
        for guide, aim, mass_curve in zip(guides, aims, observed.cumsum(axis=1), strict=True):
            label = self.labels[guide]
            wanted = _Aim(aim + shortfall, scale, mass_curve, self._widths)
            shares, peaks = wanted.best_of(draws[label], rng)
            shortfall = np.clip(shortfall + aim - peaks, -0.1 * scale, 0.1 * scale)
            shares = self._with_detail(shares, self.bursts[guide])
            storms.append(target.shaped(self.patterns[label].name, shares, probability=odds[label]))
        return storms

    @property
    def _parts(self) -> int:
        return len(self.patterns[0].mass_curve)

    @cached_property
    def _widths(self) -> FloatArray:
        """The lengths of the windows that are matched, in parts. None is under a record's step."""
        shortest = min(max(self._parts / self.steps, 1), self._parts - 1)
        return np.unique(np.geomspace(shortest, self._parts - 1, _MAX_WIDTHS).round())

    def _position(self, name: str) -> int:
        return [pattern.name for pattern in self.patterns].index(name)

    def _nearest(self, target: Target, month: int | None, name: str | None = None) -> IntArray:
        """Order the bursts of a pattern and a season by how near their depth is to the target's.

        If the month's quarter of the year has under ten of them, all seasons are used.
        """
        depth_mm = np.array([burst.depth_mm.sum() for burst in self.bursts])
        order = np.argsort(np.abs(np.log(depth_mm / target.depth_mm)), kind="stable")
        if name is not None:
            order = order[self.labels[order] == self._position(name)]
        if month is None:
            return order
        months = month_index(np.array([self.bursts[number].start_minute for number in order]))
        in_season = season_of(months, QUARTERS) == season_of(np.array([month - 1]), QUARTERS)
        return order[in_season] if in_season.sum() >= MIN_CELL_STORMS else order

    def _odds(self, target: Target, month: int | None) -> FloatArray:
        labels = self.labels[self._nearest(target, month)[:_SIMILAR_BURSTS]]
        return np.bincount(labels, minlength=len(self.patterns)) / labels.size

    def _guides(self, target: Target, count: int, month: int | None, name: str | None) -> IntArray:
        """Return a burst for each storm, spread evenly from the most peaked to the smoothest."""
        wanted = min(max(count, _GUIDES), _SIMILAR_BURSTS)
        nearest = self._nearest(target, month, name)[:wanted]
        shares = burst_shares([self.bursts[number] for number in nearest], self._parts)
        order = np.argsort(-heaviest_windows(shares, self._widths).sum(axis=1), kind="stable")
        return np.asarray(nearest[order[(2 * np.arange(count) + 1) * order.size // (2 * count)]])

    def _with_detail(self, shares: FloatArray, guide: Burst) -> FloatArray:
        """Spread each part over the record's steps, as in the guide's part of the same rank."""
        cells = math.lcm(self.steps, self._parts)
        detail = burst_shares([guide], cells).reshape(self._parts, -1)
        detail = detail[np.argsort(detail.sum(axis=1), kind="stable")]
        detail[detail.sum(axis=1) == 0] = 1
        detail /= detail.sum(axis=1, keepdims=True)
        spread = shares[:, None] * detail[np.argsort(np.argsort(shares, kind="stable"))]
        return rebin(spread.ravel(), np.array([cells]), np.array([self.steps]))


def _peaks(shares: FloatArray, widths: FloatArray) -> FloatArray:
    """Measure how peaked storms are, as [storm][measure], from shares as [storm][part].

    For each width in parts there are two measures. The first is the heaviest window. The second is
    the largest storage of a linear reservoir with that lag, which also tells late rain from early.
    """
    lags = np.subtract.outer(np.arange(shares.shape[1]), np.arange(shares.shape[1]))
    decay = np.tril(np.exp(-np.abs(lags) / widths[:, None, None]))
    return np.hstack([heaviest_windows(shares, widths), (decay @ shares.T).max(axis=1).T])


def _draw(pattern: Pattern, rng: Generator) -> FloatArray:
    """Draw storms, and multiply each one's log-ratios by a random factor to smooth some of them."""
    return np.asarray(pattern.draw(_DRAWS, rng) ** rng.uniform(*_POWERS, (_DRAWS, 1)))


@dataclass(frozen=True)
class _Aim:
    """The `_peaks` and the mass curve that a storm should have."""

    peaks: FloatArray
    scale: FloatArray
    """The usual size of each peak, against which a miss is measured."""
    mass_curve: FloatArray
    widths: FloatArray

    def best_of(self, draws: FloatArray, rng: Generator) -> tuple[FloatArray, FloatArray]:
        """Return the shares and peaks of the nearest draw, after ever smaller random changes."""
        shares, peaks = self._nearest(draws)
        for spread in _VARIANT_SPREADS:
            variants = shares * rng.lognormal(0, spread, (_VARIANTS, shares.size))
            shares, peaks = self._nearest(np.vstack([shares, variants]))
        return shares, peaks

    def _nearest(self, draws: FloatArray) -> tuple[FloatArray, FloatArray]:
        shares = draws / draws.sum(axis=1, keepdims=True)
        peaks = _peaks(shares, self.widths)
        distance = (((peaks - self.peaks) / self.scale) ** 2).mean(axis=1)
        distance += _TIMING_WEIGHT * ((shares.cumsum(axis=1) - self.mass_curve) ** 2).mean(axis=1)
        best = distance.argmin()
        return shares[best], peaks[best]


def classify_bursts(
    bursts: list[Burst], duration_minutes: int, steps: int, patterns: list[Pattern] | None = None
) -> BurstPatterns | None:
    """Group bursts of `steps` steps into up to six patterns. Return None if they are too few.

    If `patterns` are given, each burst joins the one with the nearest mass curve instead. Bursts
    of one step have no shape, so their only pattern is steady rain.
    """
    if len(bursts) < MIN_STORMS_PER_GROUP:
        return None
    if patterns:
        curves = burst_shares(bursts, len(patterns[0].mass_curve)).cumsum(axis=1)
        labels = cdist(curves, [pattern.mass_curve for pattern in patterns]).argmin(axis=1)
        return BurstPatterns(patterns, bursts, labels, steps)
    if steps == 1:
        return BurstPatterns([_STEADY], bursts, np.zeros(len(bursts), dtype=np.int64), steps)
    shapes = burst_shapes(bursts, duration_minutes, burst_ordinates(steps))
    distinct = len(np.unique(shapes.ordinates.round(6), axis=0))
    groups = min(PatternOptions().groups, len(bursts) // MIN_STORMS_PER_GROUP, distinct)
    options = PatternOptions(groups=groups, ordinates=burst_ordinates(steps))
    found = classify([shapes], options, compare=False)
    return BurstPatterns(list(found.classification.patterns), bursts, found.labels, steps)
