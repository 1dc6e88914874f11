"""Rain clusters: the parts of a rain run that have one peak each (Takashima)."""

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray
from hyeto.hydrology.events.runs import rain_runs, split_runs
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import Series


def rain_clusters(days: Series) -> Events:
    return split_runs(days, trough_cuts(days.depth_mm))


def trough_cuts(depth_mm: FloatArray) -> BoolArray:
    """The days after which one cluster gives way to the next inside a run.

    A trough joins its wetter neighbour, and on a tie the earlier. Equal days in a row count as
    one day, so a flat trough moves whole, and a flat peak or slope is never cut.
    """
    first = np.flatnonzero(np.diff(depth_mm, prepend=np.nan) != 0)
    level = depth_mm[first]
    before, here, after = level[:-2], level[1:-1], level[2:]
    trough = (here > 0) & (before > here) & (after > here)
    next_cluster = np.where(before >= after, first[2:], first[1:-1])
    cut_after = np.zeros(depth_mm.size, dtype=np.bool_)
    cut_after[next_cluster[trough] - 1] = True
    return cut_after


DAILY_METHODS = {"rain_run": rain_runs, "rain_cluster": rain_clusters}
