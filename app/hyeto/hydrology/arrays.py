"""The types of arrays, and the way that loops over them are compiled."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, ParamSpec, TypeVar, cast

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


class _Kernel:
    """Stands for a compiled function. numba takes 50 MB, so only the first use imports it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        update_wrapper(self, function)

    @cached_property
    def _dispatcher(self) -> Any:
        import numba

        return numba.njit(cache=True, nogil=True, error_model="numpy")(self._function)

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when it compiles a function that calls this one."""
        return self._dispatcher._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._dispatcher(*arguments, **named)


def compiled(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function with numba on its first use, and cache the code on disk.

    The compiled code releases the GIL, so a worker's heartbeat goes on while it runs.
    """
    return cast(Callable[P, R], _Kernel(function))
