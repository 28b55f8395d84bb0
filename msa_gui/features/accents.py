"""What marks a strong point of a grid: a new chord, a new bass note, a new texture, a kick drum.

Each cue has one value for each point, in local standard deviations unless it says otherwise.
"""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means, moving_average, unit_rows
from msa_gui.features.onsets import KICK_BINS, compressed
from msa_gui.features.spectra import FRAME_RATE, Spectra

_BASS_BINS = 30  # of the constant-Q transform: up to F3
_PITCHED_BINS = 72
_QUIETEST = -50  # dB in a mel band
_CHUNK = 1024  # points


class Accents:
    """The cues at two or more rising `times`, from the first `share` of the interval after each.

    A `span` is how many points are compared on each side.
    """

    def __init__(self, times: np.ndarray, spectra: Spectra, cqt: np.ndarray, *, share: float = 1) -> None:
        stops = times + share * np.diff(times, append=2 * times[-1] - times[-2])
        self._intervals = np.maximum(np.column_stack([times, stops]), 0)
        self._mel = spectra.mel
        chroma = self._means(spectra.chroma)
        self._chroma = unit_rows(chroma - chroma.mean(axis=1, keepdims=True))
        # Only what stands above the neighbouring semitones is a note; drums are broader.
        levels = np.pad(compressed(self._means(cqt[:, :_PITCHED_BINS])) ** 2, ((0, 0), (1, 1)), "edge")
        self._notes = np.sqrt(np.maximum(levels[:, 1:-1] - (levels[:, :-2] + levels[:, 2:]) / 2, 0))

    def chord_change(self, span: int) -> np.ndarray:
        return _change(self._chroma, span)

    def note_change(self, span: int) -> np.ndarray:
        return _change(unit_rows(self._notes), span)

    def bass_change(self, span: int) -> np.ndarray:
        return _change(unit_rows(self._notes[:, :_BASS_BINS]), span)

    def texture_change(self, span: int) -> np.ndarray:
        return _change(np.maximum(self._means(self._mel), _QUIETEST), span)

    def recurrence(self, lag: int) -> np.ndarray:
        """The notes' correlation with those `lag` points back, less that at the two lags beside it."""
        notes = unit_rows(self._notes - moving_average(self._notes, 97))
        padded = np.pad(notes, ((lag + 1, 0), (0, 0)))
        earlier, exact, later = (np.einsum("ij,ij->i", notes, padded[k : k + len(notes)]) for k in range(3))
        return exact - (earlier + later) / 2

    def kick(self) -> np.ndarray:
        around = np.round(self._intervals[:, :1] * FRAME_RATE).astype(int) + np.arange(-3, 2)
        levels = compressed(self._mel[np.clip(around, 0, len(self._mel) - 1), :KICK_BINS])
        return _standardised(np.maximum(np.diff(levels, axis=1), 0).sum(axis=(1, 2)), floor=0.3)

    def _means(self, frames: np.ndarray) -> np.ndarray:
        pieces = []
        for first in range(0, len(self._intervals), _CHUNK):
            checkpoint()
            pieces.append(beat_means(frames, self._intervals[first : first + _CHUNK].ravel())[::2])
        return np.concatenate(pieces)


def _change(rows: np.ndarray, span: int) -> np.ndarray:
    checkpoint()
    padded = np.pad(rows, ((span, span), (0, 0)), "edge")
    sums = sum((padded[lag : lag + len(rows) + span] for lag in range(1, span)), padded[:-span])
    return _standardised(np.linalg.norm(sums[span:] - sums[:-span], axis=1) / span, floor=0.02)


def _standardised(values: np.ndarray, *, floor: float) -> np.ndarray:
    """The `floor` keeps a cue that hardly varies, such as a kick drum that is not there, near zero."""
    excess = values - moving_average(values, 13)
    return excess / np.sqrt(moving_average(excess**2, 97) + floor**2)
