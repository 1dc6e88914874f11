"""The checks that give a flood its warnings."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.constants import g

from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning, floods
from hyeto.hydrology.runoff.catchment import Plane
from hyeto.hydrology.runoff.ensemble import CriticalDuration, PeakSpread, by_return_period
from hyeto.hydrology.runoff.network import Network

_MIN_STEPS_IN_RESPONSE = 3
_MIN_KINEMATIC_NUMBER = 10
_MAX_DEPTH_OVER_FALL = 0.2
_MAX_NAMED_ELEMENTS = 8


def routing_warnings(
    network: Network, peak_m3_per_s: float, step_minutes: int
) -> Iterator[ResultWarning]:
    """Yield the warnings about a flood that has this peak and comes from rain with this step."""
    if not peak_m3_per_s:
        yield floods.NO_RUNOFF()
        return
    minutes = network.response_minutes(peak_m3_per_s)
    if minutes < _MIN_STEPS_IN_RESPONSE * step_minutes:
        yield floods.COARSE_RAIN_STEP(
            response_minutes=minutes,
            step=spell_duration(step_minutes),
            max_step_minutes=max(minutes // _MIN_STEPS_IN_RESPONSE, 1),
        )
    if names := list(_non_kinematic_elements(network, peak_m3_per_s)):
        listed = ", ".join(map(repr, names[:_MAX_NAMED_ELEMENTS]))
        more = " and more" if len(names) > _MAX_NAMED_ELEMENTS else ""
        yield floods.KINEMATIC_ASSUMPTION_WEAK(elements=listed + more)


def _non_kinematic_elements(network: Network, peak_m3_per_s: float) -> Iterator[str]:
    """Yield the names of the elements in which pressure or inertia is not small against gravity.

    The kinematic wave leaves both out. A flood rises to its depth h over a distance L: a plane's
    length, or the distance that a channel's wave covers in the response time. With bed slope S and
    speed v, pressure is proportional to h / (S L). Inertia is proportional to one over the
    kinematic flow number g S L / v^2 (Woolhiser and Liggett 1967).
    """
    steady = network.steady(network.mm_per_hour(peak_m3_per_s))
    speeds = steady.flow_m3_per_s / steady.wetted_m2
    for e, element in enumerate(network.elements):
        crossings = 1 if isinstance(element, Plane) else steady.response_s / steady.travel_s[e]
        fall_m = element.slope_m_per_m * element.length_m * crossings
        too_deep = element.depth_m(np.array(steady.wetted_m2[e])) > _MAX_DEPTH_OVER_FALL * fall_m
        too_fast = g * fall_m < _MIN_KINEMATIC_NUMBER * speeds[e] ** 2
        if too_deep or too_fast:
            yield element.name


def duration_warnings(
    spreads: list[PeakSpread], critical_durations: list[CriticalDuration]
) -> Iterator[ResultWarning]:
    """Yield the warnings that the storms which were tried may not show the critical duration."""
    at_edge = defaultdict(list)
    for critical in critical_durations:
        minutes, tried = critical.duration_minutes, critical.durations_tried_minutes
        if len(tried) == 1:
            at_edge["only", "shorter and longer", minutes].append(critical.return_period_years)
        elif minutes == tried[0]:
            at_edge["shortest", "shorter", minutes].append(critical.return_period_years)
        elif minutes == tried[-1]:
            at_edge["longest", "longer", minutes].append(critical.return_period_years)
    for (position, needed, minutes), periods in at_edge.items():
        yield floods.CRITICAL_DURATION_AT_EDGE(
            position=position,
            needed=needed,
            durations_minutes=[minutes],
            return_periods_years=[period for period in periods if period],
        )
    for period, group in by_return_period(spreads).items():
        if len({spread.duration_minutes for spread in group}) < len(group):
            yield floods.MIXED_DEPTHS(return_periods_years=[period] if period else [])
