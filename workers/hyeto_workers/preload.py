"""The large libraries that only jobs use. Workers that are forked after this import share them."""

import numba  # noqa: F401
import scipy.stats  # noqa: F401
