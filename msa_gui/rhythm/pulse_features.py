"""The pulse network's input features. All are locally normalised, and none depends on the key."""

from functools import partial

import numpy as np

from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.rhythm.onsets import compressed_magnitude, local_zscore

_BANDS = (0, 3, 6, 10, 16, 24, 36, 52, 70, 88, 106)  # first mel bins
_REGISTERS = (0, 30, 48)  # first semitones: bass, chords, melody
_SPANS = (6, 18, 48)  # frames on each side of a harmonic change
_WINDOW = 129  # frames: three seconds
_ONSET_COLUMNS = (slice(0, 2), slice(2, 6), slice(6, 9), slice(9, 11), slice(22, 25))  # of the features


def _band_sums(rows: np.ndarray, firsts: tuple[int, ...]) -> np.ndarray:
    bands = np.searchsorted(firsts, np.arange(rows.shape[1]), side="right") - 1
    return rows @ np.eye(len(firsts), dtype=np.float32)[bands]


def _rectified_difference(rows: np.ndarray) -> np.ndarray:
    return np.maximum(np.diff(rows, axis=0, prepend=np.zeros_like(rows[:1])), 0)


def _notes(cqt: np.ndarray) -> np.ndarray:
    """(frames, semitones). A note is a peak above its neighbouring semitones; drums are broadband."""
    pitches = np.pad(compressed_magnitude(cqt), ((0, 0), (1, 1)), "edge")
    return np.maximum(pitches[:, 1:-1] - (pitches[:, :-2] + pitches[:, 2:]) / 2, 0)


def _harmonic_changes(notes: np.ndarray) -> np.ndarray:
    """(frames, 6): the chroma distance across each frame, at each span, in the bass and above it."""
    semitones, changes = np.arange(notes.shape[1]), []
    for register in (semitones < _REGISTERS[1], semitones >= _REGISTERS[1]):
        chroma = notes @ (np.eye(12, dtype=np.float32)[semitones % 12] * register[:, None])
        totals = np.cumsum(np.pad(chroma, ((_SPANS[-1] + 1, _SPANS[-1]), (0, 0))), axis=0, dtype=np.float64)
        for span in _SPANS:
            means = unit_rows((totals[span:] - totals[:-span]).astype(np.float32) / span + 0.01)
            before, after = (means[first:][: len(notes)] for first in (_SPANS[-1] - span, _SPANS[-1]))
            changes.append(np.sqrt(np.maximum(1 - np.einsum("ij,ij->i", before, after), 0)))
    return np.column_stack(changes)


def pulse_features(mel: np.ndarray, cqt: np.ndarray) -> np.ndarray:
    """(frames, 42): onsets and levels by band, new notes by register, and changes of harmony."""
    loudness, notes = compressed_magnitude(mel), _notes(cqt)
    widths = np.diff(_BANDS, append=mel.shape[1]).astype(np.float32)
    flux = _band_sums(_rectified_difference(loudness), _BANDS) / widths
    levels = _band_sums(loudness, _BANDS) / widths + 0.03
    local_mean = moving_average(levels, _WINDOW)
    changes, zscore = _harmonic_changes(notes), partial(local_zscore, windows=(_WINDOW, _WINDOW))
    features = [
        np.arcsinh(zscore(flux, 0.02 * local_mean.mean(axis=1, keepdims=True))),
        3 * np.log(levels / local_mean),
        np.arcsinh(zscore(_band_sums(_rectified_difference(notes), _REGISTERS), 0.05)),
        zscore(_band_sums(notes, _REGISTERS), 0.1),
        zscore(changes, 0.02),
        4 * changes - 1,
        np.log(local_mean[:, [0, -2]] / local_mean.mean(axis=1, keepdims=True)),
    ]
    return np.clip(np.hstack(features), -4, 4).astype(np.float32)


def band_onsets(features: np.ndarray) -> np.ndarray:
    """(frames, 5) from the (frames, 42) features: the onsets in the bands of `band_flux`."""
    return np.column_stack([features[:, columns].mean(axis=1) for columns in _ONSET_COLUMNS])


def register_chroma(cqt: np.ndarray) -> np.ndarray:
    """(frames, 2, 12): the chroma of the bass, and of the notes above it."""
    semitones = np.arange(cqt.shape[1])
    classes = np.eye(24, dtype=np.float32)[semitones % 12 + 12 * (semitones >= _REGISTERS[1])]
    return (_notes(cqt) @ classes).reshape(-1, 2, 12)
