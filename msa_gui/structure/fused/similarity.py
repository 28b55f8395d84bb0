"""Several views of how alike each two columns are. Each keeps what happens within the beat."""

from dataclasses import dataclass

import numpy as np

from msa_gui.affinity.subspace import ridge_representation
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means, moving_average, unit_rows
from msa_gui.features.spectra import FRAME_RATE, cepstrum
from msa_gui.rhythm.onsets import compressed

KEY_CHANGES = (1, 2, 3)  # semitones, up or down

_MEL_RANGE, _CQT_RANGE = 70, 45  # dB under the loud cells; what is fainter is masked
_MELODY, _BASS = 36, 30  # the constant-Q bins of middle C, and of the F sharp below
_VOICE = slice(12, 50)  # pairs of mel bands, from 600 Hz to 5 kHz
_PARTIALS = slice(12, 92)  # mel bands, from 300 Hz to 4 kHz
_QUIETEST = -30  # dB in a mel band
_CHUNK = 1024  # frames
_PLAIN_GLIDE = -4.3  # the logarithm of a glide between a band's and a singer's
_REACH = 8  # columns on each side of a change of sound
_RIDGE = 3.0
_FADED = 3  # dB under the song's usual level
_DEEPEST_FADE = 45  # dB


@dataclass(frozen=True, eq=False)
class Views:
    """Similarities of (columns, columns), at most 1."""

    sound: np.ndarray  # the mel spectrum in quarters of a beat
    timbre: np.ndarray  # MFCCs
    rhythm: np.ndarray  # onsets in quarters of a beat
    words: np.ndarray  # the voice's range, less what the neighbouring bars play too
    melody: np.ndarray  # notes from middle C up
    chroma: np.ndarray
    bass: np.ndarray
    transposed: np.ndarray  # melody and chroma in the best nearby key
    ridge: np.ndarray  # the ridge representation of timbre and melody together
    character: np.ndarray  # (columns, 9): loudness, treble, bass, onsets, notes, words and singing


def centred(features: np.ndarray) -> np.ndarray:
    """Each column's departure from the song's mean, at unit length, in the shape it came in."""
    rows = features.reshape(len(features), -1)
    return unit_rows(rows - rows.mean(axis=0)).reshape(features.shape)


def cosines(features: np.ndarray) -> np.ndarray:
    rows = centred(features).reshape(len(features), -1)
    return rows @ rows.T


def _in_parts(frames: np.ndarray, edges: np.ndarray, parts: int) -> np.ndarray:
    size = len(edges) - 1
    fine_edges = np.interp(np.arange(parts * size + 1) / parts, np.arange(size + 1), edges)
    return beat_means(frames, fine_edges).reshape(size, parts, -1)


def _fade_gains(loudness: np.ndarray) -> np.ndarray:
    """The decibels that undo a fade at either end, for each frame."""
    level = 10 * np.log10(np.maximum(moving_average(10 ** (loudness / 10), 87), 1e-12))
    lack = np.clip(np.median(level) - _FADED - level, 0, _DEEPEST_FADE).astype(np.float32)
    full = np.flatnonzero(lack == 0)
    lack[full[0] : full[-1]] = 0
    return lack


def _floored(levels: np.ndarray, depth: float) -> np.ndarray:
    return np.maximum(levels, np.percentile(levels[:: len(levels) // 2_000 + 1], 99) - depth, out=levels)


def _unit(features: np.ndarray) -> np.ndarray:
    return unit_rows(features.reshape(len(features), -1)).reshape(features.shape)


def _ridge(*features: np.ndarray) -> np.ndarray:
    rows = unit_rows(np.hstack([centred(each).reshape(len(each), -1) for each in features]))
    z = ridge_representation(rows, _RIDGE)
    scale = np.sqrt(np.maximum(np.diagonal(z), 1e-12))
    return z / scale / scale[:, None]


def _words(sound: np.ndarray, bar: int) -> np.ndarray:
    """A chorus repeats its words and a verse does not, which shows once the accompaniment is taken away."""
    voice = sound[:, :, _VOICE]
    detail = voice - moving_average(voice.reshape(-1, voice.shape[2]), 9).reshape(voice.shape)
    around = np.pad(detail, ((2 * bar, 2 * bar), (0, 0), (0, 0)), "reflect")
    nearby = np.array([around[lag * bar :][: len(detail)] for lag in (0, 1, 3, 4)])
    return detail - (nearby.sum(axis=0) - nearby.max(axis=0) - nearby.min(axis=0)) / 2


def _singing(mel: np.ndarray, gains: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(columns, 2): how far partials glide, as a voice's do, outright and as a share of them all."""
    glides = np.zeros((len(mel), 2), np.float32)
    for first in range(0, len(mel) - 1, _CHUNK):
        checkpoint()
        frames = slice(first, first + _CHUNK + 1)
        levels = compressed(np.maximum(mel[frames, _PARTIALS] + gains[frames], _QUIETEST))
        slopes = levels[:, 2:] - levels[:, :-2]
        slopes = slopes[1:] + slopes[:-1]
        flow = np.abs(np.einsum("ij,ij->i", slopes, np.diff(levels[:, 1:-1], axis=0)))
        glides[first : first + len(flow)] = np.column_stack(
            [flow, flow / (np.einsum("ij,ij->i", slopes, slopes) + 1)]
        )
    return np.log(beat_means(glides, edges) + np.array([0.01, 1e-4]))


def _transposed(*pitched: np.ndarray) -> np.ndarray:
    """Passages of a few beats, so that a chord alone does not match every other chord."""
    own, best = [centred(each) for each in pitched], np.float32(-1)
    for semitones in KEY_CHANGES:
        checkpoint()
        rows, moved = (
            np.hstack([np.roll(each, shift, axis=-1).reshape(len(each), -1) for each in own])
            for shift in (0, semitones)
        )
        alike = along_diagonals(rows @ moved.T / len(own), -3, 4)
        best = np.maximum(best, np.maximum(alike, alike.T))
    return np.asarray(best)


def along_diagonals(matrix: np.ndarray, first: int, stop: int) -> np.ndarray:
    """(n, n): the mean of the cells from `first` to before `stop` steps down each cell's diagonal."""
    size, margin = len(matrix), max(-first, stop)
    padded = np.pad(matrix, margin)
    total = np.zeros_like(matrix)
    for at in range(margin + first, margin + stop):
        total += padded[at : at + size, at : at + size]
    return total / (stop - first)


def contrast(similarity: np.ndarray) -> np.ndarray:
    """Checkerboard novelty at each edge (Foote 2000): 1 between two steady sounds with nothing in common."""
    offsets = np.arange(-_REACH, _REACH) + 0.5
    taper = np.sign(offsets) * np.exp(-((offsets / _REACH) ** 2))
    kernel = np.outer(taper, taper) * (offsets[:, None] != offsets)
    kernel /= np.where(kernel > 0, kernel[kernel > 0].sum(), -kernel[kernel < 0].sum())
    squares = np.lib.stride_tricks.sliding_window_view(np.pad(similarity, _REACH, "symmetric"), kernel.shape)
    return np.einsum("ttij,ij->t", squares, kernel.astype(np.float32))


def compute_views(
    mel: np.ndarray, cqt: np.ndarray, loudness: np.ndarray, edges: np.ndarray, bar: int
) -> Views:
    """Of the columns between `edges`, of which `bar` make a bar."""
    # The first and last are heard for no longer than the rest, whatever silence they take in.
    usual = np.diff(edges)[1:-1].max(initial=0) or np.inf
    edges = np.clip(edges, edges[1] - usual, edges[-2] + usual)
    frames = slice(max(int(edges[0] * FRAME_RATE), 0), int(edges[-1] * FRAME_RATE) + 2)
    mel, cqt, loudness, edges = mel[frames], cqt[frames], loudness[frames], edges - frames.start / FRAME_RATE
    gains = _fade_gains(loudness)[:, None]
    singing = _singing(mel, gains, edges)
    mel = _floored((mel[:, ::2] + mel[:, 1::2]) / 2 + gains, _MEL_RANGE)
    sound = _in_parts(mel, edges, 4)
    spectrum = sound.mean(axis=1)
    mfcc = cepstrum(spectrum, 20)
    mfcc /= mfcc.std(axis=0) + 1e-6
    checkpoint()
    bands = mel[:, 0::4] + mel[:, 1::4] + mel[:, 2::4] + mel[:, 3::4]
    onsets = _in_parts(np.maximum(np.diff(bands, axis=0, prepend=bands[:1]), 0), edges, 4)
    words = _words(sound, bar)
    checkpoint()

    pitches = _floored(cqt + gains, _CQT_RANGE)
    pitches *= np.log(10) / 40  # in place, for long recordings: the square root of the amplitude
    strengths = _in_parts(np.exp(pitches, out=pitches), edges, 2)
    # A note is what stands above its neighbouring semitones, whatever the instrument's own spectrum.
    peaks = np.maximum(strengths - moving_average(strengths.T, 9).T, 0)
    notes = _unit(peaks[:, :, _MELODY:])
    chroma = peaks[:, :, 12:].reshape(len(peaks), 2, -1, 12).sum(axis=2)
    chroma = _unit(chroma - chroma.mean(axis=2, keepdims=True))
    level = 10 * np.log10(np.maximum(beat_means(10 ** ((loudness + gains[:, 0]) / 10), edges), 1e-12))
    character = np.column_stack(
        [
            level / 3,
            spectrum[:, 32:].mean(axis=1) / 4,
            spectrum[:, :3].mean(axis=1) / 6,
            4 * np.log(onsets.mean(axis=(1, 2)) + 0.1),
            4 * np.log(peaks[:, :, _MELODY:].mean(axis=(1, 2)) + 1e-3),
            4 * np.log(words.std(axis=(1, 2)) + 0.1),
            2 * singing,
        ]
    )
    checkpoint()
    return Views(
        sound=cosines(sound),
        timbre=cosines(mfcc),
        rhythm=cosines(onsets),
        words=cosines(words),
        melody=cosines(notes),
        chroma=cosines(chroma),
        bass=cosines(_unit(peaks[:, :, 4:_BASS])),
        transposed=_transposed(notes, chroma),
        ridge=_ridge(mfcc, notes),
        character=np.column_stack(
            [character - np.median(character, axis=0), 2 * (singing[:, 1] - _PLAIN_GLIDE)]
        ),
    )
