"""Keeps glibc from hoarding the memory of songs that were closed. Elsewhere it does nothing."""

import ctypes
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_SPARE_BYTES = 16 << 20
_HEAPS = 3  # with more, less of what one thread frees serves the next; with one, workers stall the window


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def limit_spare_memory() -> None:
    """Each thread would get a heap of its own, which would keep up to 64 MB."""
    for option in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
        _call_glibc("mallopt", option, _SPARE_BYTES)
    _call_glibc("mallopt", _M_ARENA_MAX, _HEAPS)


def return_free_memory() -> None:
    _call_glibc("malloc_trim", 0)
