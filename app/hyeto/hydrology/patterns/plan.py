"""Choosing what to classify at a daily gauge, where few events may be long enough for a shape."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.events import FEWER_PATTERNS, PATTERNS_FROM_WET_SPELLS
from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.event_set import daily_events
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import Events, separate
from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.hydrology.patterns.shapes import MIN_STEPS, storm_shapes
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_SHAPES_PER_GROUP = 10
_WIDER_GAPS_DAYS = (2, 3, 5, 10, 30)


@dataclass(frozen=True)
class PatternPlan:
    """Which events to classify, and with which options."""

    options: PatternOptions
    storms: EventRule | None
    """The rule for wet spells to classify instead, if too few daily events have a shape."""
    warnings: list[ResultWarning]


def plan_patterns(
    series: Series, rule: DayRule, method: str, options: PatternOptions
) -> PatternPlan:
    """Return a plan that asks for no more patterns than the record's daily events can fill.

    In a dry climate few events last three days. The plan has one pattern for every ten different
    shapes. If there are under ten, showers a few days apart are joined into wet spells, with the
    shortest dry gap that gives ten shapes. This is this project's own method.
    """
    shapes = count = _count_shapes(daily_events(rule.days_of(series), method), options)
    storms, warnings = None, []
    if count < _SHAPES_PER_GROUP:
        for gap in _WIDER_GAPS_DAYS:
            shapes = _count_shapes(separate(series, gap * MINUTES_PER_DAY), options)
            if shapes >= _SHAPES_PER_GROUP:
                break
        storms = EventRule(dry_gap_minutes=gap * MINUTES_PER_DAY, min_depth_mm=0)
        warnings = [PATTERNS_FROM_WET_SPELLS(count=count, min_days=MIN_STEPS, gap_days=gap)]
    wanted = options.groups
    groups = min(wanted, max(shapes // _SHAPES_PER_GROUP, 1))
    if groups < wanted and not storms:
        warnings = [FEWER_PATTERNS(count=count, min_days=MIN_STEPS, groups=groups, wanted=wanted)]
    return PatternPlan(options.replace(groups=groups), storms, warnings)


def _count_shapes(events: Events, options: PatternOptions) -> int:
    """Count only different shapes, because a coarse gauge repeats a few of them many times."""
    return len(np.unique(storm_shapes(events, options.ordinates).ordinates.round(6), axis=0))
