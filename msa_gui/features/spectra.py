"""Mel spectrogram, MFCCs, chroma and loudness, all from one short-time Fourier transform.

The mel banks and the DCT are hand-written, and tested against librosa's and SciPy's, because importing
those takes several times as long as this whole stage.
"""

from dataclasses import dataclass

import numpy as np

from msa_gui.audio.song import release_pages
from msa_gui.concurrency import parallel_map

RATE = 22050
WINDOW = 2048
HOP = 512
FRAME_RATE = RATE / HOP  # frame i is centred on i / FRAME_RATE seconds
SILENT_LOUDNESS = -55  # dB: 35 under a typical frame

_CHUNK = 512  # frames at a time, so that the spectrum stays in the processor's cache
_FLOOR = 1e-6  # power, some 90 dB under the loud bands of audio at the analysis level
_FREQUENCIES = np.fft.rfftfreq(WINDOW, 1 / RATE)


@dataclass(frozen=True, eq=False)
class Spectra:
    """Frame-level features, at FRAME_RATE."""

    mel: np.ndarray  # (frames, 128), dB
    mfcc: np.ndarray  # (frames, 12) from 42 bands, without the zeroth: the subspace papers' kind
    chroma: np.ndarray  # (frames, 12), pitch salience by class, from C
    loudness: np.ndarray  # (frames,), dB of the mean square; a typical frame has -20


def zero_padded(signal: np.ndarray, start: int, length: int) -> np.ndarray:
    """`length` float32 rows of `signal` from `start`, with zeros beyond either end."""
    excerpt = np.zeros((length, *signal.shape[1:]), np.float32)
    inside = signal[max(start, 0) : max(start + length, 0)]
    excerpt[max(-start, 0) :][: len(inside)] = inside
    return excerpt


def centred_frames(signal: np.ndarray, first: int, count: int, *, length: int, hop: int) -> np.ndarray:
    """A (count, length) view of frames centred on multiples of `hop`, with zeros beyond the ends."""
    excerpt = zero_padded(signal, first * hop - length // 2, (count - 1) * hop + length)
    return np.lib.stride_tricks.sliding_window_view(excerpt, length)[::hop]


def mel_edges(bands: int) -> np.ndarray:
    """(bands + 2,) corner frequencies in Hz, on Slaney's scale: linear to 1 kHz, logarithmic above."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(RATE / 2 / 1000) / step, bands + 2)
    return np.where(mels < 15, mels * 200 / 3, 1000 * np.exp((mels - 15) * step))


def mel_bank(bands: int) -> np.ndarray:
    """(bins, bands) triangles of unit area."""
    triples = np.lib.stride_tricks.sliding_window_view(mel_edges(bands), 3)
    triangles = [np.interp(_FREQUENCIES, each, [0, 2 / (each[2] - each[0]), 0]) for each in triples]
    return np.array(triangles, np.float32).T


def cepstrum(log_bands: np.ndarray, count: int) -> np.ndarray:
    """(rows, bands) in dB to (rows, count): the first coefficients of the orthonormal DCT-II."""
    bands = log_bands.shape[1]
    basis = np.cos(np.pi * np.outer(np.arange(bands) + 0.5, np.arange(count)) / bands) * np.sqrt(2 / bands)
    basis[:, 0] /= np.sqrt(2)
    return log_bands @ basis.astype(np.float32)


def decibels(power: np.ndarray, floor: float = _FLOOR) -> np.ndarray:
    return 10 * np.log10(np.maximum(power, np.float32(floor)))


def _salience_bank() -> np.ndarray:
    """(bins, 36 semitones x 3) weighted sums of partials, for fundamentals from 80 to 640 Hz."""
    pitches = 40 + (np.arange(108) - 1) / 3  # MIDI numbers around E2 to D#5
    fundamentals = 440 * 2 ** ((pitches - 69) / 12)
    bank = np.zeros((len(_FREQUENCIES), len(pitches)))
    for partial in range(1, 9):
        closeness = 1 - np.abs(_FREQUENCIES[:, None] - partial * fundamentals) / _FREQUENCIES[1]
        bank += np.maximum(closeness, 0) * (fundamentals + 52) / (partial * fundamentals + 320)
    return bank.astype(np.float32)


def compute_spectra(mono: np.ndarray) -> Spectra:
    frames = 1 + len(mono) // HOP
    result = Spectra(*(np.empty((frames, *width), np.float32) for width in ([128], [12], [12], [])))
    hann = np.hanning(WINDOW + 1)[:-1].astype(np.float32)
    power_to_mean_square = np.float32(2 / (WINDOW * (hann**2).sum()))
    fine_bank, coarse_bank, salience_bank = mel_bank(128), mel_bank(42), _salience_bank()
    bins = int(np.flatnonzero(salience_bank.any(axis=1))[-1]) + 1
    centres = mel_edges(42)[1:-1]
    to_bins = np.array([np.interp(_FREQUENCIES[:bins], centres, row) for row in np.eye(42)], np.float32)

    def fill(first: int) -> None:
        rows = slice(first, min(first + _CHUNK, frames))
        windows = centred_frames(mono, first, rows.stop - first, length=WINDOW, hop=HOP)
        release_pages(mono)
        # Without a norm, NumPy transforms in double precision, which takes five times as long.
        magnitude = np.abs(np.fft.rfft(windows * (hann * WINDOW), norm="forward"))
        power = magnitude**2
        coarse = power @ coarse_bank
        result.mel[rows] = decibels(power @ fine_bank)
        result.mfcc[rows] = cepstrum(decibels(coarse), 13)[:, 1:]
        # Without the two bins of a constant offset, which would make digital silence loud.
        result.loudness[rows] = decibels(power[:, 2:].sum(axis=1) * power_to_mean_square, 1e-12)
        # Flattening the spectral envelope first keeps timbre out of the chroma.
        whitened = magnitude[:, :bins] * (np.maximum(coarse, _FLOOR) ** np.float32(-1 / 3) @ to_bins)
        semitones = (whitened @ salience_bank[:bins]).reshape(-1, 3, 12, 3).max(axis=3)
        result.chroma[rows] = np.roll(semitones.sum(axis=1), 4, axis=1)

    # Once it has freed a block this large, glibc keeps a chunk's memory for the next: a third less time.
    np.empty(16 << 20, np.uint8)
    parallel_map(fill, range(0, frames, _CHUNK))
    return result
