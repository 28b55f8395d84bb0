"""Time stretching as one continuous stream.

A phase vocoder with identity phase locking (Laroche and Dolson 1999). Around each onset the sound runs at
its own speed, and the bins that rise are all rotated alike (after Duxbury, Davies and Sandler 2002), so an
attack is not smeared. The channels share one rotation, which keeps the stereo image.
"""

import itertools
from collections.abc import Callable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

Source = Callable[[int, int], np.ndarray]  # (frames, channels) from a first frame to an end, of any sign

_WINDOW_SECONDS = 0.116  # long enough to resolve the notes of a low chord
_OVERLAP = 4
_BATCH = 12  # windows for each call of NumPy, since each call may have to wait for the GIL
_ATTACK = 0.35  # of a window, on each side of an onset: it is not stretched
_ONSET_STEPS = 32  # to a window
_ONSET_THRESHOLD = 0.2  # the share of the compressed spectrum that is new
_RISE = 2.0  # in magnitude, from which a bin belongs to an attack


def stretched(source: Source, rate: float, speed: float) -> Iterator[np.ndarray]:
    """Endless (n, channels) float32 blocks at the same pitch. Frame i is the source's frame i * speed."""
    size = _window_size(rate)
    hop, step = size // _OVERLAP, size // _ONSET_STEPS
    reach = round(size * (2 + 2 * max(speed, 1)))  # of the source, for the onsets that bear on a window
    vocoder, overlap = _Vocoder(size), np.zeros((1, 1), np.float32)
    for index in itertools.count(1 - _OVERLAP // 2, _BATCH):
        times = np.arange(index, index + _BATCH) * hop  # of the windows' centres in the output
        first = (round(times[0] * speed) - reach) // step * step
        samples = np.ascontiguousarray(source(first, round(times[-1] * speed) + reach).T)
        onsets = first + _onsets(samples.mean(axis=0), size, speed)
        windows = vocoder.windows(samples, first, _centres(times, onsets, size, speed), onsets)
        output = np.zeros((len(samples), (_BATCH + _OVERLAP - 1) * hop), np.float32)
        output[:, : overlap.shape[1]] = overlap
        for offset in range(0, size, hop):
            output[:, offset:][:, : _BATCH * hop] += windows[..., offset:][..., :hop].reshape(
                len(samples), -1
            )
        overlap = output[:, _BATCH * hop :]
        yield np.ascontiguousarray(output[:, max(size // 2 - times[0], 0) : _BATCH * hop].T)


class _Vocoder:
    """Rotates the phases of each window to those of the sound that followed the window before it."""

    def __init__(self, size: int) -> None:
        self._size, self._hop, self._window = size, size // _OVERLAP, _hann(size)
        self._synthesis_window = self._window * (self._hop / np.square(self._window).sum())
        self._rotation = np.ones(size // 2 + 1, np.complex64)
        self._follower: int | None = None  # a hop after the last centre
        self._onset: int | None = None  # the last one reached

    def windows(self, samples: np.ndarray, first: int, centres: np.ndarray, onsets: np.ndarray) -> np.ndarray:
        """(channels, centres, size) to be added a hop apart, from (channels, n) that begin at `first`."""
        size = self._size

        def spectra_at(frames: np.ndarray) -> np.ndarray:
            cut = sliding_window_view(samples, size, axis=1)[:, frames - first - size // 2]
            return np.fft.rfft(cut * self._window)

        followers = np.r_[centres[0] if self._follower is None else self._follower, centres + self._hop]
        self._follower, spectra = followers[-1], spectra_at(centres)
        turns = np.exp(1j * np.angle((spectra_at(followers[:-1]) * spectra.conj()).sum(axis=0)))
        peaks = _nearest_peaks(np.abs(spectra).sum(axis=0))
        for row, centre in enumerate(centres):
            near = onsets[np.abs(onsets - centre) <= _ATTACK * size]
            if self._onset not in near.tolist():  # the rotation is held through an attack
                self._rotation = (self._rotation * turns[row])[peaks[row]]
                if len(near):
                    self._onset = near[0]
                    before, after = np.abs(spectra_at(near[0] + np.array([-size // 2, size // 8]))).sum(
                        axis=0
                    )
                    # As the loudest note is, or a tied note would cancel against it.
                    self._rotation[after > _RISE * before] = self._rotation[before.argmax()]
            spectra[:, row] *= self._rotation
        self._rotation /= np.abs(self._rotation)
        return np.fft.irfft(spectra) * self._synthesis_window


def _window_size(rate: float) -> int:
    """In frames, with small factors only."""
    sizes = (factor << shift for factor in (4, 5, 6, 7) for shift in range(5, 16))
    return min(sizes, key=lambda size: abs(size - _WINDOW_SECONDS * rate))


def _hann(size: int) -> np.ndarray:
    return np.hanning(size + 1)[:-1].astype(np.float32)


def _onsets(mono: np.ndarray, size: int, speed: float) -> np.ndarray:
    """(n,) frames: the peaks of spectral flux that are far enough apart to leave room for stretching."""
    step, short = size // _ONSET_STEPS, size // 8
    level = np.sqrt(np.abs(np.fft.rfft(sliding_window_view(mono, short)[::step] * _hann(short))))
    earlier = np.maximum(np.maximum(level[:-6], level[2:-4]), level[4:-2])
    rise = np.maximum(level[6:] - earlier, 0).sum(axis=1)
    gap = round(_ONSET_STEPS * 2.5 * _ATTACK * max(speed, 1))
    is_peak = sliding_window_view(np.pad(rise, gap), 2 * gap + 1).argmax(axis=1) == gap
    is_strong = rise > _ONSET_THRESHOLD * level[6:].sum(axis=1)
    return (np.flatnonzero(is_peak & is_strong) + 6) * step + short // 2


def _centres(times: np.ndarray, onsets: np.ndarray, size: int, speed: float) -> np.ndarray:
    """The frames of the source for `times` in the output: at `speed`, but at 1 through each onset."""
    half, recovery = _ATTACK * size, 2 * _ATTACK * size / min(speed, 1)
    knots = [(-np.inf, 0.0)]  # a time in the output, and how far the source is then ahead of `speed`
    for time in onsets / speed:
        if time - half - recovery > knots[-1][0]:
            knots.append((time - half - recovery, 0))
        else:
            knots.pop()
        lead = half * (1 - speed)
        knots += [(time - half, -lead), (time + half, lead), (time + half + recovery, 0)]
    ahead = np.interp(times, *np.transpose(knots[1:])) if len(onsets) else 0
    return np.rint(times * speed + ahead).astype(int)


def _nearest_peaks(magnitudes: np.ndarray) -> np.ndarray:
    """For (windows, bins): the bin of the peak that lies uphill of each bin."""
    bins = np.arange(magnitudes.shape[1])
    rises = np.diff(magnitudes, append=-1) > 0
    falls = np.diff(magnitudes, prepend=-1) <= 0
    above = np.minimum.accumulate(np.where(rises, len(bins), bins)[:, ::-1], axis=1)[:, ::-1]
    return np.where(rises, above, np.maximum.accumulate(np.where(falls, 0, bins), axis=1))
