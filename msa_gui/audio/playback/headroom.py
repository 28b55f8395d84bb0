"""Keeping stretched sound below full scale.

Stretching changes phases, which undoes a mastering limiter and raises the peaks by several dB. So a loud
song is turned down by a fixed gain, which cannot pump, and a limiter takes the few peaks that are left.
"""

from collections.abc import Iterable, Iterator
from weakref import WeakKeyDictionary

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_gui.audio.song import Song

_CEILING = 0.95  # leaves a little for resampling and lossy encoding
_PEAK_GROWTH = 1.35
_CREST = 2.8  # the peak over the RMS that the densest masters regain
_PROBES, _PROBE_FRAMES = 256, 1 << 14
_STEP_SECONDS = 0.001
_ATTACK_STEPS = 5  # of the limiter, and its release

_levels: WeakKeyDictionary[Song, tuple[float, float]] = WeakKeyDictionary()


def stretch_gain(song: Song) -> float:
    return _CEILING / max(_peaks(song)[1], _CEILING)


def peaks_heard(song: Song) -> tuple[float, float]:
    """The greatest magnitude to expect at the normal pace, and at any other."""
    plain, stretched = _peaks(song)
    return min(plain, 1), min(stretched, _CEILING)


def _peaks(song: Song) -> tuple[float, float]:
    """As it is, and as expected once stretched. From evenly spread probes, so a long song takes no longer."""
    if song not in _levels:
        length, peak, rms = len(song.samples), 0.0, 0.0
        for first in range(0, length, max(length // _PROBES, _PROBE_FRAMES)):
            probe = song.samples[first : min(first + _PROBE_FRAMES, length)]
            peak, rms = max(peak, float(np.abs(probe).max())), max(rms, float(probe.std()))
        _levels[song] = peak, max(_PEAK_GROWTH * peak, _CREST * rms)
    return _levels[song]


def limited(blocks: Iterable[np.ndarray], rate: int) -> Iterator[np.ndarray]:
    """The same (n, channels) frames in other blocks, less the last few, with none above the ceiling."""
    step, margin = max(round(_STEP_SECONDS * rate), 1), 2 * _ATTACK_STEPS + 2
    held = None
    for block in blocks:
        held = np.pad(block, ((margin * step, 0), (0, 0))) if held is None else np.concatenate([held, block])
        steps = len(held) // step
        if steps <= 2 * margin:
            continue
        frames = np.arange(margin * step, (steps - margin) * step)
        ready = held[frames[0] : frames[-1] + 1]
        peaks = np.abs(held[: steps * step]).reshape(steps, -1).max(axis=1)
        if peaks.max() > _CEILING:
            # The least gain nearby, averaged over a shorter reach, is never more than a step needs.
            least = sliding_window_view(_CEILING / np.maximum(peaks, _CEILING), margin + 1).min(axis=1)
            gains = sliding_window_view(least, margin - 1).mean(axis=1)
            centres = (np.arange(len(gains)) + margin - 0.5) * step
            ready = ready * np.interp(frames, centres, gains).astype(np.float32)[:, None]
        yield ready
        held = held[(steps - 2 * margin) * step :]
