"""Harmonic-percussive separation, which McFee and Ellis ran before their constant-Q transform."""

from collections.abc import Callable

import numpy as np

from msa_gui.concurrency import abandonable, parallel_map
from msa_gui.errors import MsaError
from msa_gui.features.spectra import HOP, WINDOW

_CHUNK = 256 * HOP
_MARGIN = 24 * HOP  # more than half the median filter


def _load_separator() -> Callable[[np.ndarray], np.ndarray]:
    try:
        from librosa.effects import harmonic  # imported late: it takes seconds

        harmonic(np.zeros(WINDOW, np.float32))  # the first call loads more, and compiles
    except (ImportError, OSError) as error:
        cause = "librosa or its compiler cannot run on this system"
        raise MsaError(f"Drums cannot be removed: {cause}.") from error
    return harmonic


def harmonic_part(mono: np.ndarray) -> np.ndarray:
    """`mono` without its percussion, by librosa's median filtering, in chunks that can be cancelled."""
    harmonic = abandonable(_load_separator)
    result = np.empty_like(mono)

    def fill(first: int) -> None:
        start = max(first - _MARGIN, 0)
        chunk = mono[start : first + _CHUNK + _MARGIN]
        separated = harmonic(np.pad(chunk, (0, max(WINDOW - len(chunk), 0))))[: len(chunk)]
        result[first : first + _CHUNK] = separated[first - start :][:_CHUNK]

    parallel_map(fill, range(0, len(mono), _CHUNK))
    return result
