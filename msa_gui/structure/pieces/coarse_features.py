"""A recording in outline, moment by moment: small enough to compare hours of it."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.features.spectra import FRAME_RATE, Spectra, centred_frames, cepstrum
from msa_gui.rhythm.onsets import band_onsets, standing_out

STEP = 8  # frames
STEPS = 5  # in a moment
FRAMES = STEP * STEPS
MOMENT = FRAMES / FRAME_RATE  # seconds: a little under one

_CHUNK, _MARGIN = 256, 10  # moments
_PULSE_WINDOW = 384  # frames: 9 s
_LAGS = slice(8, 176)  # frames: from 0.2 to 4 s


@dataclass(frozen=True, eq=False)
class Sketch:
    """A row for each moment."""

    level: np.ndarray  # (moments, STEPS), dB
    held: np.ndarray  # how well the spectral peaks last from one step to the next
    flutter: np.ndarray  # dB by which the bands rise and fall at the pace of syllables
    rhythm: np.ndarray  # the autocorrelation of the onsets around it
    timbre: np.ndarray
    notes: np.ndarray  # the strength of each semitone
    pattern: np.ndarray  # (moments, STEPS, cues): how notes and bands depart from their surroundings

    def __len__(self) -> int:
        return len(self.level)

    def __getitem__(self, chosen: slice | np.ndarray) -> "Sketch":
        return Sketch(*(rows[chosen] for rows in vars(self).values()))


def sketch_of(spectra: Spectra, cqt: np.ndarray) -> Sketch:
    count = len(cqt) // FRAMES

    def chunk(first: int) -> Sketch:
        start = max(first - _MARGIN, 0)
        frames = slice(start * FRAMES, min(first + _CHUNK + _MARGIN, count) * FRAMES)
        return _sketch(spectra.mel[frames], cqt[frames], spectra.loudness[frames])[first - start :][:_CHUNK]

    chunks = parallel_map(chunk, range(0, count, _CHUNK))
    return Sketch(*map(np.concatenate, zip(*(vars(each).values() for each in chunks), strict=True)))


def _means(rows: np.ndarray, length: int) -> np.ndarray:
    return rows.reshape(-1, length, *rows.shape[1:]).mean(axis=1)


def _sketch(mel: np.ndarray, cqt: np.ndarray, loudness: np.ndarray) -> Sketch:
    count = len(mel) // FRAMES
    bands = _means(mel, STEP).reshape(-1, 32, 4).mean(axis=2)
    bands = np.maximum(bands, bands.max(axis=1, keepdims=True) - 60)
    pitches = _means(cqt[:, 6:], STEP)
    pitches = np.maximum(pitches, pitches.max(axis=1, keepdims=True) - 40)
    peaks = unit_rows((pitches - moving_average(pitches.T, 3).T)[:, 36:-1])
    held = np.pad(np.einsum("ij,ij->i", peaks[1:], peaks[:-1]), (0, 1), "edge")
    notes = unit_rows(np.maximum(pitches - moving_average(pitches.T, 5).T, 0))
    shapes = (notes, bands - bands.mean(axis=1, keepdims=True) / 2)
    pattern = np.hstack([unit_rows(moving_average(each, 2) - moving_average(each, 21)) for each in shapes])
    return Sketch(
        level=10 * np.log10(_means(10 ** (loudness / 10), STEP)).reshape(count, STEPS),
        held=_means(held, STEPS),
        flutter=_means(_flutter(mel), FRAMES),
        rhythm=_rhythm(standing_out(band_onsets(mel, cqt)), count),
        timbre=cepstrum(_means(bands, STEPS), 14)[:, 1:],
        notes=_means(notes, STEPS),
        pattern=pattern.reshape(count, STEPS, -1) / np.float32(np.sqrt(2 * STEPS)),
    )


def _flutter(mel: np.ndarray) -> np.ndarray:
    levels = mel[:, :80].reshape(-1, 5, 16).max(axis=2)
    levels = moving_average(np.maximum(levels, levels.max(axis=1, keepdims=True) - 50), 3)
    return np.abs(levels - moving_average(levels, 21)).mean(axis=1)


def _rhythm(onsets: np.ndarray, count: int) -> np.ndarray:
    taper = np.hanning(_PULSE_WINDOW).astype(np.float32)
    power = np.zeros((count, _PULSE_WINDOW + 1), np.float32)
    for band in onsets.T:
        windows = centred_frames(band[FRAMES // 2 :], 0, count, length=_PULSE_WINDOW, hop=FRAMES)
        power += np.abs(np.fft.rfft(windows * taper, 2 * _PULSE_WINDOW, norm="ortho")) ** 2
    lags = np.fft.irfft(power)
    return lags[:, _LAGS] / (lags[:, :1] + 1e-3)
