"""The settings of the window's whole process. Only its entry point calls this."""

import ctypes
import gc
import sys

from msa_gui.concurrency import keep_blas_to_one_thread

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_SPARE_BYTES = 16 << 20
_ARENAS = 3  # with more, less of what one thread frees serves the next; with one, workers stall the window


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)


def configure_process() -> None:
    """Before NumPy and Qt are imported."""
    keep_blas_to_one_thread()
    sys.setswitchinterval(0.0002)  # a repaint takes the interpreter lock back from workers hundreds of times
    gc.disable()  # a worker must not collect Qt objects: see collector.py
    # Each thread would get a malloc arena of its own, which would keep up to 64 MB of closed songs.
    for option in (_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD):
        _call_glibc("mallopt", option, _SPARE_BYTES)
    _call_glibc("mallopt", _M_ARENA_MAX, _ARENAS)


def return_free_memory() -> None:
    _call_glibc("malloc_trim", 0)
