"""Several views of how alike each two columns are. Each keeps what happens within the beat."""

from dataclasses import dataclass

import numpy as np

from msa_gui.affinity.recurrence import recurrence_graph
from msa_gui.affinity.subspace import ridge_representation
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import beat_means, moving_average, unit_rows
from msa_gui.features.spectra import Spectra, cepstrum
from msa_gui.structure.spectral import embedding, laplacian_spectrum

_MEL_RANGE, _CQT_RANGE = 70, 45  # dB under the loud cells; what is fainter is masked
_MELODY = 36  # the constant-Q bin of middle C
_RIDGE = 3.0
_LAPLACIAN_LEVELS = range(2, 11)


@dataclass(frozen=True, eq=False)
class Views:
    """Similarities of (columns, columns), at most 1, and the features that later steps need again."""

    sound: np.ndarray  # the mel spectrum in quarters of a beat
    timbre: np.ndarray  # MFCCs
    rhythm: np.ndarray  # onsets in quarters of a beat
    melody: np.ndarray  # notes from middle C up
    ridge: np.ndarray  # the ridge representation of timbre and melody together
    laplacian: np.ndarray  # Y Y', averaged over the levels of the Laplacian decomposition
    notes: np.ndarray  # (columns, 2, semitones from middle C)
    chroma: np.ndarray  # (columns, 2, 12)


def centred(features: np.ndarray) -> np.ndarray:
    """Each column's departure from the song's mean, at unit length, in the shape it came in."""
    rows = features.reshape(len(features), -1)
    return unit_rows(rows - rows.mean(axis=0)).reshape(features.shape)


def cosines(features: np.ndarray, *, semitones: int = 0) -> np.ndarray:
    """With `semitones`, each column against the others transposed along the last axis."""
    own = centred(features)
    return own.reshape(len(own), -1) @ np.roll(own, semitones, axis=-1).reshape(len(own), -1).T


def _in_parts(frames: np.ndarray, edges: np.ndarray, parts: int) -> np.ndarray:
    size = len(edges) - 1
    fine_edges = np.interp(np.arange(parts * size + 1) / parts, np.arange(size + 1), edges)
    return beat_means(frames, fine_edges).reshape(size, parts, -1)


def _floored(levels: np.ndarray, depth: float) -> np.ndarray:
    return np.maximum(levels, np.percentile(levels[:: len(levels) // 10_000 + 1], 99) - depth)


def _unit(features: np.ndarray) -> np.ndarray:
    return unit_rows(features.reshape(len(features), -1)).reshape(features.shape)


def _ridge(*features: np.ndarray) -> np.ndarray:
    rows = unit_rows(np.hstack([centred(each).reshape(len(each), -1) for each in features]))
    z = ridge_representation(rows, _RIDGE)
    scale = np.sqrt(np.maximum(np.diagonal(z), 1e-12))
    return z / scale / scale[:, None]


def _laplacian(harmony: np.ndarray, timbre: np.ndarray) -> np.ndarray:
    graph = recurrence_graph(harmony, timbre)
    checkpoint()
    vectors = laplacian_spectrum(graph.affinity).vectors
    stacked = unit_rows(np.hstack([embedding(vectors, m) for m in _LAPLACIAN_LEVELS]))
    return stacked @ stacked.T


def compute_views(spectra: Spectra, cqt: np.ndarray, edges: np.ndarray) -> Views:
    mel = _floored((spectra.mel[:, ::2] + spectra.mel[:, 1::2]) / 2, _MEL_RANGE)
    sound = _in_parts(mel, edges, 4)
    spectrum = sound.mean(axis=1)
    mfcc = cepstrum(spectrum, 20)
    mfcc /= mfcc.std(axis=0) + 1e-6
    checkpoint()
    bands = mel[:, 0::4] + mel[:, 1::4] + mel[:, 2::4] + mel[:, 3::4]
    onsets = _in_parts(np.maximum(np.diff(bands, axis=0, prepend=bands[:1]), 0), edges, 4)
    checkpoint()

    pitches = _floored(cqt, _CQT_RANGE)
    harmony = beat_means(pitches[:, :72], edges)
    pitches /= 40  # in place, for long recordings: the square root of the amplitude
    strengths = _in_parts(np.power(10, pitches, out=pitches), edges, 2)
    # A note is what stands above its neighbouring semitones, whatever the instrument's own spectrum.
    peaks = np.maximum(strengths - moving_average(strengths.T, 9).T, 0)
    notes = _unit(peaks[:, :, _MELODY:])
    chroma = peaks[:, :, 12:].reshape(len(peaks), 2, -1, 12).sum(axis=2)
    checkpoint()
    return Views(
        sound=cosines(sound),
        timbre=cosines(mfcc),
        rhythm=cosines(onsets),
        melody=cosines(notes),
        ridge=_ridge(mfcc, notes),
        laplacian=_laplacian(harmony, cepstrum(spectrum, 13)),
        notes=notes,
        chroma=_unit(chroma - chroma.mean(axis=2, keepdims=True)),
    )
