"""The checks of a routed flood: the step of its rain, and the kinematic assumption.

The sizes at which a warning changes its severity are this project's own.
"""

from collections.abc import Iterator

import numpy as np
from scipy.constants import g

from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning, Severity, floods
from hyeto.hydrology.runoff.catchment import Plane
from hyeto.hydrology.runoff.network import TYPICAL_MM_PER_HOUR, Network

STEPS_IN_RESPONSE = 4
"""Bursts that are shorter than the response time over this number hardly change a peak."""

_SEVERITY_FROM_SHORTFALL: list[tuple[float, Severity]] = [
    (0.2, "serious"),
    (0.12, "check"),
    (0.05, "note"),
]
_MIN_KINEMATIC_NUMBER = 10
_MAX_DEPTH_OVER_FALL = 0.2
_SERIOUS_MULTIPLE = 5
"""At this multiple of its limit, the water is as deep as its fall, and pressure drives the flow."""
_MINOR_FLOW_SHARE = 0.05
_MAX_NAMED_ELEMENTS = 8


def shortfall_severity(shortfall: float) -> Severity | None:
    """Return the severity of a peak that is too low by this share, or None if that is trivial."""
    return next((name for least, name in _SEVERITY_FROM_SHORTFALL if shortfall >= least), None)


def routing_warnings(
    network: Network, peak_m3_per_s: float, step_minutes: int, *, designed: bool = False
) -> Iterator[ResultWarning]:
    """Yield the warnings about a flood that has this peak and comes from rain with this step.

    `designed` is true for a design storm, and false for rain that was totalled by the clock.
    """
    if not peak_m3_per_s:
        yield floods.NO_RUNOFF()
    # A long step can hide all the rain that beats the losses, so it is checked even without flow.
    mm_per_hour = network.mm_per_hour(peak_m3_per_s) or TYPICAL_MM_PER_HOUR
    shortfall, minutes = step_shortfall(network, mm_per_hour, step_minutes, designed=designed)
    if step_minutes > 1 and (severity := shortfall_severity(shortfall)):
        yield floods.COARSE_RAIN_STEP(
            severity=severity,
            response_minutes=minutes,
            step=spell_duration(step_minutes),
            shortfall=shortfall,
            max_step_minutes=max(minutes // STEPS_IN_RESPONSE, 1),
        )
    if peak_m3_per_s:
        yield from _kinematic_warnings(network, peak_m3_per_s)


def step_shortfall(
    network: Network, mm_per_hour: float, step_minutes: int, *, designed: bool
) -> tuple[float, float]:
    """Estimate the share of a peak that the rain's step hides, and the true response in minutes.

    `mm_per_hour` is the routed peak over the catchment's area. A peak follows the mean intensity
    over the response time R. Steps of length s widen that time to W = sqrt(R^2 + (k s)^2), and a
    typical intensity falls with duration d, in minutes, as (d + 10)^-0.8. So

        shortfall = 1 - ((R + 10) / (W + 10))^0.8

    The clock cuts bursts in two, so k is 1.3 for a series and 0.9 for a design storm. The higher,
    true peak has a shorter response, which is found by iteration. The rule is this project's own.
    """
    blur_minutes, kept = (0.9 if designed else 1.3) * step_minutes, 1.0
    for _ in range(4):
        minutes = network.steady(mm_per_hour / kept).response_s / 60
        kept = float(((minutes + 10) / (np.hypot(minutes, blur_minutes) + 10)) ** 0.8)
    return 1 - kept, minutes


def _kinematic_warnings(network: Network, peak_m3_per_s: float) -> Iterator[ResultWarning]:
    """Warn of the elements in which pressure or inertia is not small against gravity.

    The kinematic wave leaves both out. A flood rises to its depth h over a distance L: a plane's
    length, or the distance that a channel's wave covers in the response time. With bed slope S and
    speed v, pressure is proportional to h / (S L). Inertia is proportional to one over the
    kinematic flow number g S L / v^2 (Woolhiser and Liggett 1967).
    """
    steady = network.steady(network.mm_per_hour(peak_m3_per_s))
    speeds = steady.flow_m3_per_s / steady.wetted_m2
    over_limit = np.zeros(len(network.elements))
    for e, element in enumerate(network.elements):
        crossings = 1 if isinstance(element, Plane) else steady.response_s / steady.travel_s[e]
        fall_m = element.slope_m_per_m * element.length_m * crossings
        pressure = element.depth_m(np.array(steady.wetted_m2[e])) / (_MAX_DEPTH_OVER_FALL * fall_m)
        over_limit[e] = max(pressure, _MIN_KINEMATIC_NUMBER * speeds[e] ** 2 / (g * fall_m))
    if not (names := [network.elements[e].name for e in np.flatnonzero(over_limit > 1)]):
        return
    flow_shares = steady.flow_m3_per_s / steady.flow_m3_per_s[-1]
    severity: Severity = "note"
    if flow_shares[over_limit > _SERIOUS_MULTIPLE].sum() > 0.5:
        severity = "serious"
    elif flow_shares[over_limit > 1].sum() > _MINOR_FLOW_SHARE:
        severity = "check"
    listed = ", ".join(map(repr, names[:_MAX_NAMED_ELEMENTS]))
    more = " and more" if len(names) > _MAX_NAMED_ELEMENTS else ""
    yield floods.KINEMATIC_ASSUMPTION_WEAK(severity=severity, elements=listed + more)
