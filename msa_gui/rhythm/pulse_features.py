"""What the pulse network hears. Every cue is relative to its surroundings, and none depends on the key."""

import numpy as np

from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.rhythm.onsets import compressed

_BANDS = (0, 3, 6, 10, 16, 24, 36, 52, 70, 88, 106)  # first mel bins
_REGISTERS = (0, 30, 48)  # first semitones: bass, chords, melody
_SPANS = (6, 18, 48)  # frames on each side of a change of harmony
_AROUND = 129  # frames: three seconds


def _summed(rows: np.ndarray, firsts: tuple[int, ...]) -> np.ndarray:
    bands = np.searchsorted(firsts, np.arange(rows.shape[1]), side="right") - 1
    return rows @ np.eye(len(firsts), dtype=np.float32)[bands]


def _rises(rows: np.ndarray) -> np.ndarray:
    return np.maximum(np.diff(rows, axis=0, prepend=np.zeros_like(rows[:1])), 0)


def _standing_out(values: np.ndarray, floor: np.ndarray | float) -> np.ndarray:
    excess = values - moving_average(values, _AROUND)
    return excess / np.sqrt(np.maximum(moving_average(excess**2, _AROUND), 0) + floor**2)


def _harmonic_changes(notes: np.ndarray) -> np.ndarray:
    """How far the pitch classes after each frame are from those before it, in the bass and above it."""
    semitones, changes = np.arange(notes.shape[1]), []
    for register in (semitones < _REGISTERS[1], semitones >= _REGISTERS[1]):
        chroma = notes @ (np.eye(12, dtype=np.float32)[semitones % 12] * register[:, None])
        totals = np.cumsum(np.pad(chroma, ((_SPANS[-1] + 1, _SPANS[-1]), (0, 0))), axis=0, dtype=np.float64)
        for span in _SPANS:
            means = unit_rows((totals[span:] - totals[:-span]).astype(np.float32) / span + 0.01)
            before, after = (means[first:][: len(notes)] for first in (_SPANS[-1] - span, _SPANS[-1]))
            changes.append(np.sqrt(np.maximum(1 - np.einsum("ij,ij->i", before, after), 0)))
    return np.column_stack(changes)


def pulse_cues(mel: np.ndarray, cqt: np.ndarray) -> np.ndarray:
    """(frames, 42): onsets and levels by band, new notes by register, and changes of harmony."""
    loudness, pitches = compressed(mel), np.pad(compressed(cqt), ((0, 0), (1, 1)), "edge")
    widths = np.diff(_BANDS, append=mel.shape[1]).astype(np.float32)
    flux, levels = _summed(_rises(loudness), _BANDS) / widths, _summed(loudness, _BANDS) / widths + 0.03
    usual = moving_average(levels, _AROUND)
    # Only what stands above the neighbouring semitones is a note; drums are broader.
    notes = np.maximum(pitches[:, 1:-1] - (pitches[:, :-2] + pitches[:, 2:]) / 2, 0)
    changes = _harmonic_changes(notes)
    cues = [
        np.arcsinh(_standing_out(flux, 0.02 * usual.mean(axis=1, keepdims=True))),
        3 * np.log(levels / usual),
        np.arcsinh(_standing_out(_summed(_rises(notes), _REGISTERS), 0.05)),
        _standing_out(_summed(notes, _REGISTERS), 0.1),
        _standing_out(changes, 0.02),
        4 * changes - 1,
        np.log(usual[:, [0, -2]] / usual.mean(axis=1, keepdims=True)),
    ]
    return np.clip(np.hstack(cues), -4, 4).astype(np.float32)
