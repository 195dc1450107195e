"""Advice to glibc's allocator. With another C library it does nothing."""

import ctypes
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # from malloc.h


def keep_freed_memory(most_mb: int = 512) -> None:
    """Have the allocator reuse large blocks.

    Otherwise every GRIB message causes new page faults.
    """
    _call("mallopt", _M_MMAP_THRESHOLD, 32 << 20)
    _call("mallopt", _M_TRIM_THRESHOLD, most_mb << 20)
    share_one_heap()


def share_one_heap() -> None:
    """Make all threads share a heap. Otherwise each keeps one as large as its peak use."""
    _call("mallopt", _M_ARENA_MAX, 1)


def return_freed_memory() -> None:
    _call("malloc_trim", 0)


def _call(name: str, *arguments: int) -> None:
    with suppress(OSError, AttributeError, TypeError):
        getattr(ctypes.CDLL(None), name)(*arguments)
