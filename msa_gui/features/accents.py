"""What marks a strong point of a grid: a new chord, a new bass note, a new texture, a kick drum.

Each cue has one value for each point, in local standard deviations.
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
    """The cues at two or more rising `times`. A `span` is how many points are compared on each side."""

    def __init__(self, times: np.ndarray, spectra: Spectra, cqt: np.ndarray) -> None:
        edges = np.maximum(np.append(times, 2 * times[-1] - times[-2]), 0)
        chroma = _means(spectra.chroma, edges)
        self._chroma = unit_rows(chroma - chroma.mean(axis=1, keepdims=True))
        # Only what stands above the neighbouring semitones is a note; drums are broader.
        levels = np.pad(compressed(_means(cqt[:, :_PITCHED_BINS], edges)) ** 2, ((0, 0), (1, 1)), "edge")
        self._notes = np.sqrt(np.maximum(levels[:, 1:-1] - (levels[:, :-2] + levels[:, 2:]) / 2, 0))
        self._edges = edges
        self._mel = spectra.mel

    def chord_change(self, span: int) -> np.ndarray:
        return _change(self._chroma, span)

    def note_change(self, span: int) -> np.ndarray:
        return _change(unit_rows(self._notes), span)

    def bass_change(self, span: int) -> np.ndarray:
        return _change(unit_rows(self._notes[:, :_BASS_BINS]), span)

    def texture_change(self, span: int) -> np.ndarray:
        return _change(np.maximum(_means(self._mel, self._edges), _QUIETEST), span)

    def kick(self) -> np.ndarray:
        around = np.round(self._edges[:-1, None] * FRAME_RATE).astype(int) + np.arange(-3, 2)
        levels = compressed(self._mel[np.clip(around, 0, len(self._mel) - 1), :KICK_BINS])
        return _standardised(np.maximum(np.diff(levels, axis=1), 0).sum(axis=(1, 2)), floor=0.3)


def _means(frames: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """`beat_means` in pieces, so that hours of audio can be cancelled."""
    pieces = []
    for first in range(0, len(edges) - 1, _CHUNK):
        checkpoint()
        pieces.append(beat_means(frames, edges[first : first + _CHUNK + 1]))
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
