"""Recognising recordings that have no form to find."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.beat_sync import beat_means, moving_average, unit_rows
from msa_gui.features.spectra import FRAME_RATE, SILENT_LOUDNESS, Spectra

_MIN_SECONDS = 8.0  # of sound
_WINDOW = 8  # seconds
_MIN_VARIATION = 0.5  # dB between windows: noise and loops stay under 0.2, and music passes 2
# A lag in seconds, the pitch persistence that speech stays under, and the seconds of sound needed.
_SPEECH_TESTS = (
    (0.3, 0.1, 0),  # longer than a syllable
    (0.5, 0.04, 40),  # longer than its reverberation in a hall
)
# How much the mean spectrum favours some semitones over their neighbours, as a scale does.
_NO_SCALE = 0.12  # speech mostly stays under this
_CLEAR_SCALE = 0.19  # a solo violin passes this at any speed


def no_structure_reason(spectra: Spectra, cqt: np.ndarray, beats: Beats, duration: float) -> str | None:
    """One sentence on why the recording has no sections, or None where it may have some."""
    sounding = np.flatnonzero(spectra.loudness > SILENT_LOUDNESS)
    if not len(sounding) and duration >= _MIN_SECONDS:
        return "This recording is silent."
    if len(sounding) < _MIN_SECONDS * FRAME_RATE:
        return "This recording is too short to have sections."
    if _spectral_variation(spectra.mel[sounding[0] : sounding[-1]]) < _MIN_VARIATION:
        return "This recording sounds the same throughout, so it has no sections."
    if _is_like_speech(cqt, sounding, beats, _NO_SCALE):
        return "This recording has no beat, held notes or scale. It seems to be speech, and has no sections."
    return None


def speech_warning(spectra: Spectra, cqt: np.ndarray, beats: Beats) -> str | None:
    """For a recording that is analysed, though it is not surely music."""
    if _is_like_speech(cqt, np.flatnonzero(spectra.loudness > SILENT_LOUDNESS), beats, _CLEAR_SCALE):
        return "This recording has neither a beat nor held notes. If it is speech, its sections mean little."
    return None


def _is_like_speech(cqt: np.ndarray, sounding: np.ndarray, beats: Beats, max_scale: float) -> bool:
    return (
        not beats.has_pulse
        and any(
            len(sounding) >= needed * FRAME_RATE
            and _pitch_persistence(cqt, sounding, round(lag * FRAME_RATE)) < threshold
            for lag, threshold, needed in _SPEECH_TESTS
        )
        and _scale_strength(cqt, sounding) < max_scale
    )


def _peaks(cqt: np.ndarray, frames: np.ndarray, width: int) -> np.ndarray:
    """(frames, 60) unit rows: each semitone from C3 up, less the mean of the `width` around it."""
    levels = cqt[frames, 24:]
    levels = np.maximum(levels, np.percentile(levels, 99) - 45)
    return unit_rows(levels - moving_average(levels.T, width).T)


def _scale_strength(cqt: np.ndarray, sounding: np.ndarray) -> float:
    """The norm of the mean peaks from C5 up. Below that, a speaker's usual pitch stands out too."""
    return float(np.linalg.norm(_peaks(cqt, sounding[:: len(sounding) // 5000 + 1], 3).mean(axis=0)[24:-1]))


def _spectral_variation(mel: np.ndarray) -> float:
    """The standard deviation in dB of the (frames, 128) mel spectrum, from window to window."""
    halves = beat_means(mel, np.arange(0, len(mel) / FRAME_RATE, 0.5))
    length = min(2 * _WINDOW, len(halves) // 2)
    windows = moving_average(np.maximum(halves, halves.max() - 70), length)[length // 2 : -length // 2]
    return float(np.sqrt(windows.var(axis=0).mean()))


def _pitch_persistence(cqt: np.ndarray, sounding: np.ndarray, lag: int) -> float:
    """The median correlation of the spectral peaks at the `sounding` frames with those `lag` frames later."""
    firsts = np.intersect1d(sounding, sounding - lag)
    if not len(firsts):
        return 0.0
    firsts = firsts[:: len(firsts) // 5000 + 1]
    peaks = _peaks(cqt, np.concatenate([firsts, firsts + lag]), 7)
    now, later = np.split(unit_rows(peaks - peaks.mean(axis=0)), 2)
    return float(np.median((now * later).sum(axis=1)))
