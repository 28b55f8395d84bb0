"""Onset strength by spectral flux."""

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE

_MEL_BANDS = (0, 5, 38, 98)  # first bins: kick and bass; voices and chords; snare; cymbals
KICK, CHORDS, SNARE = 0, 1, 2  # of those bands
_FIRST_PITCH = 24  # C3: below it the constant-Q kernels are too long to time a note
_CHUNK = 8192  # frames
_LEVEL_HOP = 8  # frames
_MIN_DEPTH = 0.016  # modulation depth: drones and noise reach 0.012, dense music starts near 0.025
_NOISE_FLOOR = 0.3  # the flux of a steady sound, which must not be amplified into onsets
_ZSCORE_WINDOWS = round(FRAME_RATE), round(6 * FRAME_RATE)  # frames, for the mean and for the deviation


def compressed_magnitude(decibels: np.ndarray) -> np.ndarray:
    """From dB to the fourth root of power, which grows roughly as loudness does."""
    return np.exp(decibels * np.float32(np.log(10) / 40))


def band_flux(mel: np.ndarray, cqt: np.ndarray) -> np.ndarray:
    """(frames, 5) spectral flux: four mel bands, then semitones, which catch notes that have no attack."""
    return np.hstack([_flux(mel, _MEL_BANDS), _flux(cqt, (_FIRST_PITCH,))])


def _flux(decibels: np.ndarray, band_starts: tuple[int, ...]) -> np.ndarray:
    flux = np.empty((len(decibels), len(band_starts)), np.float32)
    before = np.zeros((1, decibels.shape[1]), np.float32)
    for first in range(0, len(decibels), _CHUNK):
        checkpoint()
        levels = compressed_magnitude(decibels[first : first + _CHUNK])
        rises = np.maximum(np.diff(levels, axis=0, prepend=before), 0)
        flux[first : first + _CHUNK] = np.add.reduceat(rises, band_starts, axis=1)
        before = levels[-1:]
    return flux


def has_onsets(flux: np.ndarray, mel: np.ndarray) -> np.ndarray:
    """(frames,) booleans: whether notes begin nearby. A drone's flux is periodic too, but shallow."""
    total = flux.sum(axis=1)
    excess = moving_average(total, 3) - moving_average(total, round(FRAME_RATE))
    depth = np.sqrt(np.maximum(moving_average(excess**2, round(2 * FRAME_RATE)), 0))
    level = np.repeat(compressed_magnitude(mel[::_LEVEL_HOP]).sum(axis=1), _LEVEL_HOP)[: len(mel)]
    return depth > _MIN_DEPTH * moving_average(level, round(2 * FRAME_RATE))


def max_near(values: np.ndarray, frames: np.ndarray, radius: int) -> np.ndarray:
    """The maximum of (frames, ...) `values` within `radius` of each of the given `frames`."""
    return values[np.clip(frames[:, None] + np.arange(-radius, radius + 1), 0, len(values) - 1)].max(axis=1)


def local_zscore(
    values: np.ndarray, floor: np.ndarray | float = _NOISE_FLOOR, windows: tuple[int, int] = _ZSCORE_WINDOWS
) -> np.ndarray:
    """Standardise (frames, ...) by the local mean and deviation, so that quiet passages count too."""
    excess = values - moving_average(values, windows[0])
    return excess / np.sqrt(moving_average(excess**2, windows[1]) + floor**2)
