"""From the network's probabilities to chords and keys."""

from itertools import pairwise

import numpy as np

from msa_gui.annotations.chords.notes import Key, note_name
from msa_gui.annotations.chords.track import NO_CHORD, ChordTrack
from msa_gui.annotations.model import Beats, Segment
from msa_gui.features.beat_sync import moving_average
from msa_gui.harmony.inputs import step_grid
from msa_gui.harmony.predictions import Predictions, predict
from msa_gui.learned.chord_network import QUALITIES
from msa_gui.rhythm.viterbi import viterbi

_TRIADS = (("maj", "7", "maj7"), ("min", "min7"), ("sus4",), ("dim", "hdim7", "dim7"))
_MEMBERS = np.array([[quality in triad for triad in _TRIADS] for quality in QUALITIES])
_TRIAD_ODDS = np.array([1, 1, 0.5, 0.5])
_CHANGE_COST = 1.0
_KEY_CHANGE_COST = 50.0
_INVERSIONS = {"maj": {4: "3", 7: "5"}, "min": {3: "b3", 7: "5"}}
_MIN_INVERSION = 0.6
_MIN_CONFIDENCE = 0.6
_MIN_HARMONY, _HARMONY_STEPS = 0.35, 64
_NO_CHORD_ODDS = 0.3


def _runs(scores: np.ndarray, cost: float) -> list[tuple[slice, int]]:
    """The steps and the state of each run of the best path through (steps, states) scores."""
    path = viterbi(scores, cost * (1 - np.eye(scores.shape[1])))
    changes = np.flatnonzero(np.diff(path, prepend=-1, append=-1)).tolist()
    return [(slice(first, stop), int(path[first])) for first, stop in pairwise(changes)]


def _suffix(found: Predictions, steps: slice, root: int, triad: int) -> str:
    """The quality and the bass."""
    quality = QUALITIES[(found.chords[steps, root].mean(axis=0) * _MEMBERS[:, triad]).argmax()]
    basses = np.roll(found.basses[steps].mean(axis=0), -root)
    degree = _INVERSIONS.get(_TRIADS[triad][0], {}).get(int(basses.argmax()))
    return f"{quality}/{degree}" if degree and basses.max() > _MIN_INVERSION else quality


def decode(found: Predictions, edges: np.ndarray) -> ChordTrack:
    times, seconds = edges.tolist(), np.diff(edges)[:, None]
    triads = np.column_stack([(found.chords @ _MEMBERS).reshape(len(seconds), -1), found.no_chord])
    if moving_average(triads[:, :-1].max(axis=1), _HARMONY_STEPS).max() < _MIN_HARMONY:
        nothing = (Segment(times[0], times[-1], NO_CHORD),)
        return ChordTrack(nothing, nothing)
    odds = np.append(np.tile(_TRIAD_ODDS, 12), _NO_CHORD_ODDS)
    runs = _runs(np.log(triads * odds + 1e-6) * np.minimum(seconds / 0.5, 2), _CHANGE_COST)
    firsts = [steps.start for steps, _ in runs]
    key_scores = np.log(found.keys + 1e-3) * seconds * (1 - found.no_chord[:, None])
    chords, keys, doubtful = [], [], set()
    for members, state in _runs(np.add.reduceat(key_scores, firsts), _KEY_CHANGE_COST):
        key = Key.on(state // 2, minor=bool(state % 2))
        for steps, chosen in runs[members]:
            root, triad = divmod(chosen, len(_TRIADS))
            label = (
                f"{note_name(key.spell(root))}:{_suffix(found, steps, root, triad)}"
                if root < 12
                else NO_CHORD
            )
            chords.append(Segment(times[steps.start], times[steps.stop], label))
            if label != NO_CHORD and triads[steps, chosen].mean() < _MIN_CONFIDENCE:
                doubtful.add(chords[-1].start)
        keys.append(Segment(chords[members.start].start, chords[-1].end, key.label))
    return ChordTrack(tuple(chords), tuple(keys), frozenset(doubtful))


def find_chords(chroma: np.ndarray, beats: Beats, duration: float) -> ChordTrack:
    """The chords and keys of one piece, from 0 to `duration`, from its (frames, 24) NNLS chroma."""
    edges, positions = step_grid(beats, duration)
    return decode(predict(chroma, edges, positions), edges)
