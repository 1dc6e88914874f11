"""Runs of wet days and of dry days, and where in time their rain lies (Takashima)."""

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.events.separation import Events, separate
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import steps_of


def rain_runs(days: Series) -> Events:
    """Unbroken stretches of wet days. A missing day ends one, as a dry day does."""
    return separate(days, MINUTES_PER_DAY)


def split_runs(days: Series, cut_after: BoolArray) -> Events:
    """Rain runs, cut again after each marked day."""
    index = days.wet.index
    breaks = np.flatnonzero((np.diff(index) > 1) | cut_after[index[:-1]])
    first = np.concatenate([index[:1], index[breaks + 1]])
    stop = np.concatenate([index[breaks], index[-1:]]) + 1
    return Events(days, first, stop, days.unobserved_between(first - 1, stop + 1) > 0)


def dry_runs(events: Events) -> tuple[IntArray, IntArray]:
    """The first day and the length of each no-rain run that was seen from rain to rain."""
    between = np.flatnonzero(events.inter_event_minutes > 0)
    return events.stop[between], events.first[between + 1] - events.stop[between]


def day_numbers(events: Events) -> IntArray:
    """The place of each of `events.rain_mm` in its event, from zero."""
    return steps_of(np.zeros_like(events.first), events.steps)


def centres_of_gravity(events: Events) -> FloatArray:
    """In days since the start of the series. A day's rain lies at its middle."""
    owner = np.repeat(np.arange(len(events)), events.steps)
    moment = np.bincount(owner, events.rain_mm * day_numbers(events))
    return np.asarray(events.first + 0.5 + moment / np.bincount(owner, events.rain_mm))


def intervals_days(events: Events) -> FloatArray:
    """From each centre of gravity to the next; NaN for the last, and across missing days."""
    intervals = np.diff(centres_of_gravity(events), append=np.nan)
    return np.where(np.isnan(events.inter_event_minutes), np.nan, intervals)
