"""The cost of a jump between two bar lines or half bars: how unlike their surroundings are."""

import re

import numpy as np

from msa_gui.annotations.chords.track import NO_CHORD, ChordTrack
from msa_gui.annotations.model import Beats, Segment
from msa_gui.arranging.costs import JumpCosts
from msa_gui.features.beat_sync import MAX_COLUMNS, beat_means, grid_edges, unit_rows
from msa_gui.features.nnls_chroma import CHROMA_RATE
from msa_gui.features.spectra import FRAME_RATE, SILENT_LOUDNESS, Spectra, decibels
from msa_gui.structure.fused.similarity import SimilarityMatrices, cosines, diagonal_mean, similarity_matrices

_MOST_POINTS = 400
_FEWEST_BEATS = 16
_NEAR, _FAR = 2, 12  # beats on each side
_PER_DECIBEL, _FREE_DECIBELS = 0.06, 1.5
_LEVEL_SECONDS, _STEP_SECONDS = 1.0, 0.5
_PER_DECIBEL_OF_STEP, _OVER_EVERY_BAR_LINE = 0.1, 3.0  # the second counts as so many dB
_ACROSS_IRREGULAR_BAR = 0.3  # of the cost
_IN_MID_BAR = 0.05
_SHORTEST_JUMP = 1.5  # seconds
_PLAIN = re.compile(r".*:(maj|min)?7?")


def jump_costs(
    spectra: Spectra, cqt: np.ndarray, chroma: np.ndarray, chords: ChordTrack, beats: Beats, duration: float
) -> JumpCosts:
    """`chroma` is the (frames, 24) NNLS chroma."""
    lines, places = _cut_points(beats)
    by_beat = len(beats.times) < MAX_COLUMNS
    edges = grid_edges(beats.times if by_beat else lines, duration)
    points = 1 + np.flatnonzero(np.isin(edges[1:-1], lines))
    sounding = np.flatnonzero(spectra.loudness > SILENT_LOUDNESS) / FRAME_RATE
    if len(edges) <= _FEWEST_BEATS or len(points) < 2 or not len(sounding):
        return JumpCosts(np.array([0, duration]), np.full((2, 2), np.inf, np.float32), (0, duration))
    times = edges[points]
    places = places[np.searchsorted(lines, times)]
    bar = int(np.bincount(np.diff(points[places == places.min()]), minlength=2)[1:].argmax()) + 1
    matrices = similarity_matrices(spectra.mel, cqt, spectra.loudness, edges, min(bar, len(edges) // 4))
    unlike = _dissimilarity(matrices, _pitch_similarity(chroma, edges), *_same_chord(chords, edges))
    costs = (
        unlike[np.ix_(points, points)]
        + _level_cost(spectra.loudness, times, places)
        + _tempo_cost(edges, points)
    )
    # An irregular bar between the two is as often a slip of the beat tracker as the music's own.
    costs *= 1 + _ACROSS_IRREGULAR_BAR * ((points[:, None] - points) % bar != 0)
    costs += _IN_MID_BAR * (places > 1)
    costs[(np.abs(times[:, None] - times) < _SHORTEST_JUMP) | (places[:, None] != places)] = np.inf
    costs = np.pad(np.maximum(costs, 0).astype(np.float32), 1, constant_values=np.inf)
    return JumpCosts(edges[[0, *points, -1]], costs, (float(sounding[0]), float(sounding[-1])))


def _cut_points(beats: Beats) -> tuple[np.ndarray, np.ndarray]:
    """(n,) times and places in the bar: bar lines and the middles of even bars, or else every beat."""
    times, places, metre = beats.times, beats.positions, beats.metre or 0
    if not (beats.has_pulse and metre):
        places = np.ones(len(times), int)
    chosen = places == 1
    if metre >= 4 and metre % 2 == 0 and 2 * chosen.sum() <= _MOST_POINTS and len(times) < MAX_COLUMNS:
        chosen |= places == metre // 2 + 1
    every = -(-int(chosen.sum()) // _MOST_POINTS) or 1
    return times[chosen][::every], places[chosen][::every]


def _pitch_similarity(chroma: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(columns, columns) cosines, of which the bass has a third."""
    bass, treble = map(unit_rows, np.split(beat_means(chroma, edges, rate=CHROMA_RATE), 2, axis=1))
    return (cosines(bass) + 2 * cosines(treble)) / 3


def _same_chord(track: ChordTrack, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(columns, columns) twice: 1 where the triads are the same, and where the chords are surely so."""
    chords = track.chords or (Segment(0, 0, NO_CHORD),)
    places = np.searchsorted([each.start for each in chords[1:]], (edges[:-1] + edges[1:]) / 2)

    def equal(labels: list[str]) -> np.ndarray:
        numbers = np.unique(labels, return_inverse=True)[1][places]
        return (numbers[:, None] == numbers).astype(np.float32)

    triads = [
        re.sub(r"7|/.*", "", each.label.replace(":7", ":maj").replace("hdim", "dim")) for each in chords
    ]
    # An inversion or a rare quality is often a passing chord, or one of two fair readings.
    sure = np.array(
        [each.start not in track.doubtful and bool(_PLAIN.fullmatch(each.label)) for each in chords]
    )[places]
    return equal(triads), equal([each.label for each in chords]) * np.outer(sure, sure)


def _dissimilarity(
    matrices: SimilarityMatrices, pitch: np.ndarray, chord: np.ndarray, sure: np.ndarray
) -> np.ndarray:
    """(columns, columns), around the start of each column."""
    sound = 0.15 * (matrices.mel + matrices.onsets) + 0.06 * (matrices.melody + matrices.bass + chord)
    sound += 0.08 * pitch
    context = (diagonal_mean(sound, -_NEAR, _NEAR) + 2 * diagonal_mean(sound, -_FAR, _FAR)) / 3
    # One side is enough for harmony: the chord that would have come anyway, or the one that did lead there.
    harmony = 0.18 * chord + 0.14 * pitch + 0.03 * (matrices.chroma + matrices.bass)
    harmony = np.maximum(diagonal_mean(harmony, -1, 0), harmony)
    words = 0.06 * diagonal_mean(matrices.vocal, -1, 1)  # one is cut unless both ends sing the same
    doubt = 0.24 * (1 - diagonal_mean(sure, -1, 1))
    return 1 - context - harmony - words + doubt


def _differences(values: np.ndarray) -> np.ndarray:
    return np.abs(values[:, None] - values)


def _level_cost(loudness: np.ndarray, times: np.ndarray, places: np.ndarray) -> np.ndarray:
    """(points, points), for a step in level unlike those which the song has at the two ends."""
    energy = np.concatenate([[0], np.cumsum(10 ** (loudness / 10), dtype=float)])

    def levels(start: float, end: float) -> np.ndarray:
        first, stop = np.clip(
            np.round((times + np.array([[start], [end]])) * FRAME_RATE).astype(int), 0, len(loudness)
        )
        return decibels((energy[stop] - energy[first]) / np.maximum(stop - first, 1), 1e-9)

    before, after = _differences(levels(-_LEVEL_SECONDS, 0)), _differences(levels(0, _LEVEL_SECONDS))
    unlike = (3 * np.minimum(before, after) + np.maximum(before, after)) / 4
    steps = np.abs(levels(0, _STEP_SECONDS) - levels(-_STEP_SECONDS, 0)[:, None])
    own = steps.diagonal()
    excess = steps - np.maximum(own, own[:, None])
    # Nor may it be the largest step that the song has at a bar line, or more.
    excess += _OVER_EVERY_BAR_LINE * (steps > max(0.9 * own[places == places.min()].max(), _FREE_DECIBELS))
    return _PER_DECIBEL * np.maximum(unlike - _FREE_DECIBELS, 0) + _PER_DECIBEL_OF_STEP * np.maximum(
        excess - 0.5, 0
    )


def _tempo_cost(edges: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(points, points), for a change of tempo over 2%."""
    periods = np.log([np.median(np.diff(edges[max(each - 4, 0) : each + 5])) for each in points])
    return 2 * np.clip(_differences(periods) - 0.02, 0, 0.15)
