"""Design storms for a grid of durations and return periods, with their warnings."""

import math
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning, inherited
from hyeto.core.warnings import storms as catalogue
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.design_storms.depth_curve import DepthCurve, Uplift, uplift_percent
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.design_storms.shapes import SHAPES, Shape, ShapeInputs
from hyeto.hydrology.design_storms.source import StormSource
from hyeto.hydrology.frequency.table import Depths
from hyeto.hydrology.series import MINUTES_PER_DAY

_USUAL_STEPS_MINUTES = [1440, 720, 360, 180, 120, 60, 30, 15, 10, 5, 2, 1]
_WEAK_BURST_RATIO = 0.7
_EMBEDDED_BURST_RATIO = 1.1
_MAX_OBSERVED_SCALE = 2


class StormOptions(Value):
    """The storms to make. Give return periods to read depths from a table, or else `depth_mm`."""

    shape: Shape
    durations_minutes: list[int]
    step_minutes: int
    return_periods_years: list[float] = Field(default_factory=list)
    depth_mm: float | None = None
    uplift: list[Uplift] = Field(default_factory=list)
    shape_options: Value | None = None
    """An instance of the shape's `options_type`. Without it, the shape's defaults are used."""


def check_table(shape: Shape, table: Depths, durations: list[int], periods: list[float]) -> None:
    """Refuse a table that cannot give storms of these durations (minutes) and periods (years)."""
    for duration, period in product(durations, periods):
        table.depth_at(duration, period)
    if SHAPES[shape].nested and len(table.durations_minutes) < 2:
        cause = f"A table of one duration says nothing of the bursts in a {shape} storm."
        raise Refusal(cause, "Use a table with shorter durations too.", field="shape")


def default_step(
    shape: Shape, table: Depths | None, durations_minutes: list[int], source_step: int | None
) -> int:
    """Return a step in minutes that divides every duration and resolves the shortest storm.

    A nested storm takes the table's first duration, since the table says nothing of shorter
    bursts, and a storm from daily data takes a day. Both need at least three steps. Otherwise the
    step is the source's own, or the longest usual one, that gives at least 12 steps.
    """
    common, shortest = math.gcd(*durations_minutes), min(durations_minutes)
    if table and SHAPES[shape].nested:
        table_step = math.gcd(table.durations_minutes[0], MINUTES_PER_DAY, common)
        if shortest >= 3 * table_step:
            return table_step
    if source_step == MINUTES_PER_DAY and common % source_step == 0 and shortest >= 3 * source_step:
        return source_step
    steps = [source_step or 60, *_USUAL_STEPS_MINUTES]
    return next((step for step in steps if common % step == 0 and shortest >= 12 * step), 1)


def design_storms(
    options: StormOptions,
    table: Depths | None,
    source: StormSource,
    rng: np.random.Generator,
    progress: Callable[[float], None] = lambda _: None,
) -> tuple[list[Hyetograph], list[ResultWarning]]:
    """Return the hyetographs, by duration, then return period, then member, and their warnings.

    `progress` is called with the share of the work that is done. The table's own warnings are not
    included: see `table_warnings`.
    """
    shape, step = SHAPES[options.shape], options.step_minutes
    shape_options = options.shape_options or shape.options_type()
    targets, storms, ratios = list(_targets(options, table)), [], []
    for number, (target, curve) in enumerate(targets):
        progress(number / len(targets))
        members = shape.make(ShapeInputs(target, curve, source, rng), shape_options)
        storms += members
        ratios += [curve.burst_ratios(target, members)] if curve else []

    warnings = list(burst_warnings(ratios))
    if (scale := max(storm.observed_scale or 1 for storm in storms)) > _MAX_OBSERVED_SCALE:
        warnings.append(catalogue.FAR_SCALING(scale=scale))
    depths = np.reshape([t.depth_mm for t, _ in targets], (len(options.durations_minutes), -1))
    if options.return_periods_years and (np.diff(depths, axis=0) < 0).any():
        warnings.append(catalogue.UPLIFT_REVERSES_ORDER())
    if shape.draws_patterns:
        warnings += inherited(source.patterns.warnings)
    if shape.nested and table and step < (shortest := table.durations_minutes[0]):
        warnings.append(catalogue.FINER_THAN_TABLE(duration=spell_duration(shortest)))
    if shape.needs_local_storms and source.step_minutes and step < source.step_minutes:
        warnings.append(catalogue.FINER_THAN_RECORD(step=spell_duration(source.step_minutes)))
    return storms, warnings


def _targets(
    options: StormOptions, table: Depths | None
) -> Iterator[tuple[Target, DepthCurve | None]]:
    """Yield the size of each storm, with the depth curve that it was read from, if any."""
    for duration in options.durations_minutes:
        if table and options.return_periods_years:
            for period in options.return_periods_years:
                curve = DepthCurve(table, period, options.uplift)
                yield curve.target(duration, options.step_minutes), curve
        elif options.depth_mm:
            percent = uplift_percent(options.uplift, duration)
            depth_mm = options.depth_mm * (1 + percent / 100)
            yield Target(duration, options.step_minutes, depth_mm, None, percent), None
        else:
            raise Refusal("The storms have no depth.", "Give one, or a table and return periods.")


def burst_warnings(ratios: list[dict[int, FloatArray]]) -> Iterator[ResultWarning]:
    """Warn of bursts that are much weaker or stronger than the table's, from `burst_ratios`.

    A storm that is not nested has its return period only at its full duration.
    """
    bursts = [burst for by_duration in ratios for burst in by_duration.items()]
    if not bursts:
        return
    ratio, minutes = min((float(np.median(members)), minutes) for minutes, members in bursts)
    if ratio < _WEAK_BURST_RATIO:
        yield catalogue.WEAK_BURSTS(duration=spell_duration(minutes), ratio=ratio)
    ratio, minutes = max((float(members.max()), minutes) for minutes, members in bursts)
    if ratio > _EMBEDDED_BURST_RATIO:
        yield catalogue.EMBEDDED_BURSTS(duration=spell_duration(minutes), ratio=ratio)


def table_warnings(warnings: list[ResultWarning], periods: list[float]) -> list[ResultWarning]:
    """Return the warnings of a table that pass on to storms of these return periods in years.

    A warning that concerns only longer return periods does not pass on.
    """
    if not periods:
        return []
    return inherited(w for w in warnings if min(w.return_periods_years, default=0) <= max(periods))
