"""Keeps glibc from hoarding the memory of songs that were closed. Elsewhere it does nothing."""

import ctypes
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_SPARE_BYTES = 16 << 20


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def limit_spare_memory() -> None:
    """Each thread's heap would keep up to 64 MB. One heap for all keeps less, but stalls the window."""
    for option in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
        _call_glibc("mallopt", option, _SPARE_BYTES)


def return_free_memory() -> None:
    _call_glibc("malloc_trim", 0)
