"""Reasons to doubt a flood."""

import numpy as np
from scipy.constants import g

from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.runoff.elements import Plane
from hyeto.hydrology.runoff.ensemble import CriticalDuration, PeakSpread, by_return_period
from hyeto.hydrology.runoff.network import Network

_MIN_STEPS_IN_RESPONSE = 3
_MIN_KINEMATIC_NUMBER = 10
_STEEPEST_SURFACE = 0.2
"""The water surface's slope against the bed, over the bed's own slope."""
_NAMED = 8

STORMS_ONLY = ResultWarning(
    code="no_antecedent_rain",
    message=(
        "The model leaves out the lighter rain that fills the initial loss and the channels "
        "before a storm, so floods may be too low. Lower initial_mm, or use a model of all rain."
    ),
)


def routing_warnings(
    network: Network, peak_m3_per_s: float, step_minutes: int
) -> list[ResultWarning]:
    """About a flood with this peak, from rain at this step."""
    if not peak_m3_per_s:
        message = "The losses take all the rain, so nothing flows. Check them and their units."
        return [ResultWarning(code="no_runoff", message=message)]
    return _coarse_step(network, peak_m3_per_s, step_minutes) + _not_kinematic(
        network, peak_m3_per_s
    )


def _coarse_step(network: Network, peak_m3_per_s: float, step_minutes: int) -> list[ResultWarning]:
    minutes = network.response_minutes(peak_m3_per_s)
    if minutes >= _MIN_STEPS_IN_RESPONSE * step_minutes:
        return []
    message = (
        f"The catchment responds in {minutes:.1f} min, but the rain has steps of "
        f"{spell_duration(step_minutes)}. Shorter bursts are averaged away, so peaks are probably "
        f"too low. Use rain with steps of {max(minutes // _MIN_STEPS_IN_RESPONSE, 1):.0f} min "
        "or less."
    )
    return [ResultWarning(code="coarse_rain_step", message=message)]


def _not_kinematic(network: Network, peak_m3_per_s: float) -> list[ResultWarning]:
    """The wave leaves out pressure and inertia, so both must be small against gravity.

    A flood rises to its depth over a plane's length, or in a channel over the distance that its
    wave covers in the response time. Over that reach L, pressure goes as h / (S L), and inertia
    as one over the kinematic number g S L / v^2.
    """
    steady = network.steady(network.mm_per_hour(peak_m3_per_s))
    speeds = steady.flow_m3_per_s / steady.wetted_m2
    weak = []
    for e, element in enumerate(network.elements):
        crossings = 1 if isinstance(element, Plane) else steady.response_s / steady.travel_s[e]
        fall_m = element.slope_m_per_m * element.length_m * crossings
        depth_m = element.depth_m(np.array(steady.wetted_m2[e]))
        if (
            depth_m > _STEEPEST_SURFACE * fall_m
            or g * fall_m < _MIN_KINEMATIC_NUMBER * speeds[e] ** 2
        ):
            weak.append(repr(element.name))
    if not weak:
        return []
    message = (
        f"The water is too deep or too fast for the slope of {', '.join(weak[:_NAMED])}"
        f"{' and more' if len(weak) > _NAMED else ''}. A kinematic wave has no backwater and does "
        "not spread out, so peaks may be too high and too early. Check with a hydraulic model."
    )
    return [ResultWarning(code="kinematic_assumption_weak", message=message)]


def duration_warnings(
    spreads: list[PeakSpread], critical: list[CriticalDuration]
) -> list[ResultWarning]:
    found: dict[tuple[str, str, int], list[float | None]] = {}
    for each in critical:
        tried = each.durations_tried_minutes
        if len(tried) == 1:
            edge = "only duration", "shorter and longer"
        elif each.duration_minutes == tried[0]:
            edge = "shortest", "shorter"
        elif each.duration_minutes == tried[-1]:
            edge = "longest", "longer"
        else:
            continue
        found.setdefault((*edge, each.duration_minutes), []).append(each.return_period_years)
    warnings = [
        ResultWarning(
            code="critical_duration_at_edge",
            message=(
                f"The highest peak comes from {spell_duration(minutes)}, the {place} that was "
                f"tried, so another may give more. Add {wanted} storms."
            ),
            durations_minutes=(minutes,),
            return_periods_years=tuple(filter(None, periods)),
        )
        for (place, wanted, minutes), periods in found.items()
    ]
    for period, rivals in by_return_period(spreads).items():
        if len({each.duration_minutes for each in rivals}) < len(rivals):
            message = (
                "Storms of one duration and return period have different depths, so the deepest "
                "decide the critical duration. Route each set on its own."
            )
            periods = (period,) if period else ()
            warnings.append(
                ResultWarning(code="mixed_depths", message=message, return_periods_years=periods)
            )
    return warnings
