"""From the network's probabilities to chords and keys."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from msa_gui.annotations.chords.notes import Key, note_name, pitch_class, plainly, respelt
from msa_gui.annotations.chords.track import NO_CHORD, ChordTrack
from msa_gui.annotations.model import Beats, Segment
from msa_gui.features.beat_sync import moving_average
from msa_gui.harmony.inputs import step_grid
from msa_gui.harmony.keys import find_keys
from msa_gui.harmony.predictions import MEMBERS, TRIADS, Predictions, predict
from msa_gui.harmony.runs import best_runs
from msa_gui.learned.chord_network import ENSEMBLE
from msa_gui.learned.layers import load_network

_TRIAD_ODDS = (1, 1, 0.25, 0.25)  # a wrong sus or dim chord misleads more than a plain one
_NO_CHORD_ODDS = 0.5
_CHANGE_COST = 0.6  # nats, where half a second counts once
_SEVENTH_CHANGE_COST = 1.5
_INVERSIONS = {0: {4: "3", 7: "5"}, 1: {3: "b3", 7: "5"}}  # by index into TRIADS, and semitones
_MIN_INVERSION = 0.6  # these three are probabilities
_MIN_CONFIDENCE = 0.6
_MIN_HARMONY = 0.4  # of the likeliest triad, over _HARMONY_STEPS
_HARMONY_STEPS = 65
_DIMINISHED = 3


def _triad_scores(found: Predictions) -> np.ndarray:
    """(steps, 12 roots x TRIADS + no chord) log odds. No chord is sure wherever none is clear nearby."""
    clear = moving_average(found.triads.max(axis=(1, 2)), _HARMONY_STEPS) > _MIN_HARMONY
    near = moving_average(clear, _HARMONY_STEPS) > 0
    triads = (found.triads * _TRIAD_ODDS).reshape(len(near), -1) * near[:, None]
    return np.log(np.column_stack([triads, np.where(near, found.no_chord * _NO_CHORD_ODDS, 1)]) + 1e-6)


def _sevenths(
    found: Predictions, weights: np.ndarray, steps: slice, root: int, triad: int
) -> Iterator[tuple[slice, str]]:
    """The steps and the quality of each chord within a run of one triad, such as C and then C7."""
    scores = np.log(found.chords[steps, root][:, MEMBERS[:, triad] > 0] + 1e-6) * weights[steps]
    for run, quality in best_runs(scores, _SEVENTH_CHANGE_COST):
        yield slice(steps.start + run.start, steps.start + run.stop), TRIADS[triad][quality]


def _label(root: int, triad: int, quality: str, basses: np.ndarray, key: Key) -> str:
    """`basses` are (12,) probabilities. A diminished chord leads upwards, so it is spelt with a sharp."""
    note = plainly(respelt(pitch_class(root), key.signature - 1)) if triad == _DIMINISHED else key.spell(root)
    degree = _INVERSIONS.get(triad, {}).get((int(basses.argmax()) - root) % 12)
    return f"{note_name(note)}:{quality}" + (f"/{degree}" if degree and basses.max() > _MIN_INVERSION else "")


def decode(found: Predictions, edges: np.ndarray) -> ChordTrack:
    """`edges` are the (steps + 1,) times in seconds that bound the steps."""
    times, seconds = edges.tolist(), np.diff(edges)
    weights = np.minimum(seconds / 0.5, 2)[:, None]
    runs = [
        (steps, *divmod(state, len(TRIADS)))
        for steps, state in best_runs(_triad_scores(found) * weights, _CHANGE_COST)
    ]
    if all(root == 12 for _, root, _ in runs):
        nothing = (Segment(times[0], times[-1], NO_CHORD),)
        return ChordTrack(nothing, nothing)
    keys = find_keys(found, seconds, [steps.start for steps, *_ in runs])
    chords, doubtful, key = [], set(), keys[0]
    for run, root, triad in runs:
        key = keys.get(run.start, key)
        if root == 12:
            chords.append(Segment(times[run.start], times[run.stop], NO_CHORD))
            continue
        for steps, quality in _sevenths(found, weights, run, root, triad):
            label = _label(root, triad, quality, found.basses[steps].mean(axis=0), key)
            chords.append(Segment(times[steps.start], times[steps.stop], label))
            if found.triads[steps, root, triad].mean() < _MIN_CONFIDENCE:
                doubtful.add(times[steps.start])
    spans = pairwise([*keys, len(seconds)])
    lane = tuple(Segment(times[first], times[stop], keys[first].label) for first, stop in spans)
    return ChordTrack(tuple(chords), lane, frozenset(doubtful))


def find_chords(chroma: np.ndarray, beats: Beats, duration: float) -> ChordTrack:
    """The chords and keys of one piece, from 0 to `duration`, from its (frames, 24) NNLS chroma."""
    edges, positions = step_grid(beats, duration)
    return decode(predict([load_network(name) for name in ENSEMBLE], chroma, edges, positions), edges)
