"""Self-similarity matrices of several features, most at sub-beat resolution. Edges are in seconds."""

from dataclasses import dataclass

import numpy as np

from msa_gui.affinity.subspace import ridge_representation
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means, moving_average, subdivided, unit_rows
from msa_gui.features.spectra import FRAME_RATE, cepstrum
from msa_gui.rhythm.onsets import compressed_magnitude

_KEY_CHANGES = (1, 2, 3)  # semitones, up or down
_MEL_RANGE, _CQT_RANGE = 70, 45  # dB under the 99th percentile, below which all is floored
_MELODY, _BASS = 36, 30  # the constant-Q bins of middle C, and of the F sharp below
_VOICE = slice(12, 50)  # pairs of mel bands, from 600 Hz to 5 kHz
_PARTIALS = slice(12, 92)  # mel bands, from 300 Hz to 4 kHz
_MEL_FLOOR = -30  # dB in a mel band
_CHUNK = 1024  # frames
_GLIDE_THRESHOLD = -4.3  # the log glide that separates instruments from singing
_NOVELTY_RADIUS = 8  # columns on each side of an edge
_RIDGE = 3.0
_FADE_THRESHOLD = 3  # dB under the song's median level
_MAX_FADE_GAIN = 45  # dB


@dataclass(frozen=True, eq=False)
class SimilarityMatrices:
    """Each is (columns, columns) and at most 1, except for `descriptors`."""

    mel: np.ndarray  # the mel spectrum in quarters of a beat
    mfcc: np.ndarray
    onsets: np.ndarray  # onsets in quarters of a beat
    vocal: np.ndarray  # the vocal range, less the repeating accompaniment
    melody: np.ndarray  # notes from middle C up
    chroma: np.ndarray
    bass: np.ndarray
    transposed: np.ndarray  # melody and chroma in the best nearby key
    ridge: np.ndarray  # the ridge representation of timbre and melody together
    descriptors: np.ndarray  # (columns, 9): loudness, treble, bass, onsets, notes, vocal, three of glides


def _centred(features: np.ndarray) -> np.ndarray:
    """Subtract the song's mean from (columns, ...) features, and scale each column to unit norm."""
    return _unit(features - features.mean(axis=0))


def cosines(features: np.ndarray) -> np.ndarray:
    """(columns, ...) to (columns, columns): the cosine similarity of the centred features."""
    rows = _centred(features).reshape(len(features), -1)
    return rows @ rows.T


def _sub_beat_means(frames: np.ndarray, edges: np.ndarray, parts: int) -> np.ndarray:
    """(frames, bins) to (columns, parts, bins)."""
    return beat_means(frames, subdivided(edges, parts)).reshape(len(edges) - 1, parts, -1)


def _fade_gains(loudness: np.ndarray) -> np.ndarray:
    """(frames,) gains in dB that undo a fade at either end."""
    level = 10 * np.log10(np.maximum(moving_average(10 ** (loudness / 10), 87), 1e-12))  # over 2 s
    gains = np.clip(np.median(level) - _FADE_THRESHOLD - level, 0, _MAX_FADE_GAIN).astype(np.float32)
    full = np.flatnonzero(gains == 0)
    gains[full[0] : full[-1]] = 0
    return gains


def _floored(levels: np.ndarray, top_db: float) -> np.ndarray:
    return np.maximum(levels, np.percentile(levels[:: len(levels) // 2_000 + 1], 99) - top_db, out=levels)


def _unit(features: np.ndarray) -> np.ndarray:
    return unit_rows(features.reshape(len(features), -1)).reshape(features.shape)


def _ridge(*features: np.ndarray) -> np.ndarray:
    """(columns, columns): the ridge representation of the stacked features, with a unit diagonal."""
    rows = unit_rows(np.hstack([_centred(each).reshape(len(each), -1) for each in features]))
    z = ridge_representation(rows, _RIDGE)
    scale = np.sqrt(np.maximum(np.diagonal(z), 1e-12))
    return z / scale / scale[:, None]


def _vocal_residual(mel_parts: np.ndarray, bar: int) -> np.ndarray:
    """Subtract the nearby bars from (columns, 4, bands). Lyrics remain, which only a chorus repeats."""
    voice = mel_parts[:, :, _VOICE]
    detail = voice - moving_average(voice.reshape(-1, voice.shape[2]), 9).reshape(voice.shape)
    around = np.pad(detail, ((2 * bar, 2 * bar), (0, 0), (0, 0)), "reflect")
    nearby = np.array([around[lag * bar :][: len(detail)] for lag in (0, 1, 3, 4)])
    return detail - (nearby.sum(axis=0) - nearby.max(axis=0) - nearby.min(axis=0)) / 2


def _pitch_glides(mel: np.ndarray, gains: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(columns, 2): the log optical flow of the partials along frequency, absolute and normalised."""
    glides = np.zeros((len(mel), 2), np.float32)
    for first in range(0, len(mel) - 1, _CHUNK):
        checkpoint()
        frames = slice(first, first + _CHUNK + 1)
        levels = compressed_magnitude(np.maximum(mel[frames, _PARTIALS] + gains[frames], _MEL_FLOOR))
        slopes = levels[:, 2:] - levels[:, :-2]
        slopes = slopes[1:] + slopes[:-1]
        flow = np.abs(np.einsum("ij,ij->i", slopes, np.diff(levels[:, 1:-1], axis=0)))
        normalised = flow / (np.einsum("ij,ij->i", slopes, slopes) + 1)
        glides[first : first + len(flow)] = np.column_stack([flow, normalised])
    return np.log(beat_means(glides, edges) + np.array([0.01, 1e-4]))


def _transposed(*pitched: np.ndarray) -> np.ndarray:
    """(columns, columns), smoothed along diagonals so that one chord does not match every other chord."""
    normalised, best = [_centred(each) for each in pitched], np.float32(-1)
    for semitones in _KEY_CHANGES:
        checkpoint()
        rows, shifted = (
            np.hstack([np.roll(each, shift, axis=-1).reshape(len(each), -1) for each in normalised])
            for shift in (0, semitones)
        )
        smoothed = diagonal_mean(rows @ shifted.T / len(normalised), -3, 4)
        best = np.maximum(best, np.maximum(smoothed, smoothed.T))
    return np.asarray(best)


def diagonal_mean(matrix: np.ndarray, first: int, stop: int) -> np.ndarray:
    """(n, n): the mean of the cells from `first` to before `stop` steps down each cell's diagonal."""
    size, margin = len(matrix), max(-first, stop)
    padded = np.pad(matrix, margin)
    total = np.zeros_like(matrix)
    for at in range(margin + first, margin + stop):
        total += padded[at : at + size, at : at + size]
    return total / (stop - first)


def foote_novelty(similarity: np.ndarray) -> np.ndarray:
    """(columns + 1,) checkerboard novelty (Foote 2000): 1 between two homogeneous, unrelated passages."""
    offsets = np.arange(-_NOVELTY_RADIUS, _NOVELTY_RADIUS) + 0.5
    taper = np.sign(offsets) * np.exp(-((offsets / _NOVELTY_RADIUS) ** 2))
    kernel = np.outer(taper, taper) * (offsets[:, None] != offsets)
    kernel /= np.where(kernel > 0, kernel[kernel > 0].sum(), -kernel[kernel < 0].sum())
    padded = np.pad(similarity, _NOVELTY_RADIUS, "symmetric")
    squares = np.lib.stride_tricks.sliding_window_view(padded, kernel.shape)
    return np.einsum("ttij,ij->t", squares, kernel.astype(np.float32))


def similarity_matrices(
    mel: np.ndarray, cqt: np.ndarray, loudness: np.ndarray, edges: np.ndarray, bar: int
) -> SimilarityMatrices:
    """From frame-level features in dB, for the columns between `edges`, of which `bar` make a bar."""
    # Clip the first and last column to the longest of the rest, whatever silence they take in.
    longest = np.diff(edges)[1:-1].max(initial=0) or np.inf
    edges = np.clip(edges, edges[1] - longest, edges[-2] + longest)
    frames = slice(max(int(edges[0] * FRAME_RATE), 0), int(edges[-1] * FRAME_RATE) + 2)
    mel, cqt, loudness, edges = mel[frames], cqt[frames], loudness[frames], edges - frames.start / FRAME_RATE
    gains = _fade_gains(loudness)[:, None]
    glides = _pitch_glides(mel, gains, edges)
    mel = _floored((mel[:, ::2] + mel[:, 1::2]) / 2 + gains, _MEL_RANGE)
    mel_parts = _sub_beat_means(mel, edges, 4)
    spectrum = mel_parts.mean(axis=1)
    mfcc = cepstrum(spectrum, 20)
    mfcc /= mfcc.std(axis=0) + 1e-6
    checkpoint()
    bands = mel[:, 0::4] + mel[:, 1::4] + mel[:, 2::4] + mel[:, 3::4]
    onsets = _sub_beat_means(np.maximum(np.diff(bands, axis=0, prepend=bands[:1]), 0), edges, 4)
    vocal = _vocal_residual(mel_parts, bar)
    checkpoint()

    pitches = _floored(cqt + gains, _CQT_RANGE)
    pitches *= np.log(10) / 40  # in place, for long recordings: the square root of the amplitude
    strengths = _sub_beat_means(np.exp(pitches, out=pitches), edges, 2)
    # A note is a peak above its neighbouring semitones, whatever the spectral envelope.
    peaks = np.maximum(strengths - moving_average(strengths.T, 9).T, 0)
    notes = _unit(peaks[:, :, _MELODY:])
    chroma = peaks[:, :, 12:].reshape(len(peaks), 2, -1, 12).sum(axis=2)
    chroma = _unit(chroma - chroma.mean(axis=2, keepdims=True))
    level = 10 * np.log10(np.maximum(beat_means(10 ** ((loudness + gains[:, 0]) / 10), edges), 1e-12))
    columns = [
        level / 3,
        spectrum[:, 32:].mean(axis=1) / 4,
        spectrum[:, :3].mean(axis=1) / 6,
        4 * np.log(onsets.mean(axis=(1, 2)) + 0.1),
        4 * np.log(peaks[:, :, _MELODY:].mean(axis=(1, 2)) + 1e-3),
        4 * np.log(vocal.std(axis=(1, 2)) + 0.1),
        2 * glides,
    ]
    descriptors = np.column_stack(columns)
    singing = 2 * (glides[:, 1] - _GLIDE_THRESHOLD)
    checkpoint()
    return SimilarityMatrices(
        mel=cosines(mel_parts),
        mfcc=cosines(mfcc),
        onsets=cosines(onsets),
        vocal=cosines(vocal),
        melody=cosines(notes),
        chroma=cosines(chroma),
        bass=cosines(_unit(peaks[:, :, 4:_BASS])),
        transposed=_transposed(notes, chroma),
        ridge=_ridge(mfcc, notes),
        descriptors=np.column_stack([descriptors - np.median(descriptors, axis=0), singing]),
    )
