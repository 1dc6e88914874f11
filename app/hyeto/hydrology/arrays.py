"""The types of arrays, and the way that loops over them are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

Whole = TypeVar("Whole", int, IntArray)
P = ParamSpec("P")
R = TypeVar("R")


def ceil_div(dividend: Whole, divisor: int) -> Whole:
    """Divide whole numbers and round up, exactly, however large they are."""
    return -(-dividend // divisor)


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function with numba on its first use, and cache the code on disk.

    The compiled code releases the GIL, so a worker's heartbeat goes on while it runs.
    """
    import numba  # It is slow to import, and a module that only needs the types can do without.

    return cast(Callable[P, R], numba.njit(cache=True, nogil=True, error_model="numpy")(function))
