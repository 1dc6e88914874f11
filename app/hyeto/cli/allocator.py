"""Making the C library reuse and give back the memory that a large request took."""

import ctypes
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
"""The numbers of the options in glibc's malloc.h."""


def share_freed_memory() -> None:
    """Have all threads use one heap, and map blocks of over 1 MB apart from it.

    By default, glibc keeps what a thread has freed for that thread, so the peaks of several threads
    add up. This must be called before threads start.
    """
    if platform.libc_ver()[0] == "glibc":
        set_option = ctypes.CDLL(None).mallopt
        set_option(_M_ARENA_MAX, 1)
        set_option(_M_MMAP_THRESHOLD, 2**20)
        set_option(_M_TRIM_THRESHOLD, 2**22)
