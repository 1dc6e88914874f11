"""How to get temporal patterns from daily events, of which few may be long enough."""

from dataclasses import dataclass, field

import numpy as np

from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.events.clusters import DAILY_METHODS
from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import Events, separate
from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.hydrology.patterns.shapes import MIN_STEPS, storm_shapes
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_EVENTS_PER_GROUP = 10
_WIDER_GAPS_DAYS = (2, 3, 5, 10, 30)


@dataclass(frozen=True)
class PatternPlan:
    options: PatternOptions
    storms: EventRule | None = None
    """What to classify instead of the clusters, if too few of those have a shape."""
    warnings: list[ResultWarning] = field(default_factory=list)


def plan_patterns(
    series: Series, rule: DayRule, method: str, options: PatternOptions
) -> PatternPlan:
    """In a dry climate few clusters last three days.

    The groups are then fewer; and if even one cannot be filled, showers a few days apart are
    taken together as storms.
    """
    shaped = _shapes(DAILY_METHODS[method](rule.days_of(series)), options)
    reason = f"Only {shaped} differently shaped events last {MIN_STEPS} days or more, so"
    storms, warnings = None, []
    if shaped < _EVENTS_PER_GROUP:
        for gap in _WIDER_GAPS_DAYS:
            storms = EventRule(dry_gap_minutes=gap * MINUTES_PER_DAY, min_depth_mm=0)
            shaped = _shapes(separate(series, gap * MINUTES_PER_DAY), options)
            if shaped >= _EVENTS_PER_GROUP:
                break
        message = f"{reason} the patterns are those of spells that end after {gap} dry days."
        warnings.append(ResultWarning(code="patterns_from_wet_spells", message=message))
    groups = min(options.groups, max(shaped // _EVENTS_PER_GROUP, 1))
    if groups < options.groups and not storms:
        message = f"{reason} the number of patterns is {groups} and not {options.groups}."
        warnings.append(ResultWarning(code="fewer_patterns", message=message))
    return PatternPlan(options.model_copy(update={"groups": groups}), storms, warnings)


def _shapes(events: Events, options: PatternOptions) -> int:
    """A coarse gauge repeats a few shapes, which cannot fill several groups."""
    return len(np.unique(storm_shapes(events, options.ordinates).ordinates.round(6), axis=0))
