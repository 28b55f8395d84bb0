"""The evidence that one piece ends and another begins. Places count the moments of music alone."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.structure.fused.silences import NOISY
from msa_gui.structure.pieces.coarse_features import STEPS, Sketch
from msa_gui.structure.pieces.time_lag import PASSAGE, REACH, repeats

SHORTEST = 32  # moments of a piece: half a minute
NEAR = 90  # moments on each side of a seam whose rhythm is compared

_FAR = REACH // 2  # and in which repeats are sought
_USUAL = 150  # moments: a shorter piece is the less likely
_ECHO = 10  # moments within which a likeness is no repeat
_AROUND = 20  # moments on each side of a dip in level
_BLEND = 15  # moments over which a timbre is heard
_DEEPEST = 35  # dB
_DOUBT = 40  # moments by which a first guess at a seam may be out
_LEANING = 0.3  # the weight of a moment on its wrong side, against the plainness of a break


class Seams:
    def __init__(self, sketch: Sketch, music: np.ndarray) -> None:
        """`music` lists the moments that hold it."""
        own = sketch[music]
        self._repeats = repeats(own.pattern)
        self._repeats[:, :_ECHO] = 0
        self._rhythm = own.rhythm - own.rhythm.mean(axis=1, keepdims=True)
        self._notes = own.notes - own.notes.mean(axis=1, keepdims=True)
        self._timbre = moving_average(own.timbre, _BLEND)
        self._pause = np.log(np.diff(music, prepend=music[0] - 1))
        audible = np.cumsum(sketch.level.max(axis=1) > NOISY)[music]
        self._talk = np.diff(audible, prepend=audible[0])  # or applause, before each place
        self._dip = _dips(sketch.level, music)
        novelty = (_novelty(own.timbre) + _novelty(self._notes)) / 2
        self._plainness = 0.15 * self._dip + 2 * self._pause + novelty

    def candidates(self) -> np.ndarray:
        """The places where the sound breaks more plainly than anywhere near."""
        peaks = sliding_window_view(np.pad(self._plainness, 6), 13).argmax(axis=1) == 6
        return np.flatnonzero(peaks[SHORTEST:-SHORTEST]) + SHORTEST

    def odds(self, first: int, place: int, stop: int) -> float:
        """The log odds that `place` parts the music from `first` to `stop` into two pieces."""
        before, after = slice(max(first, place - NEAR), place), slice(place, min(stop, place + NEAR))
        first, stop = max(first, place - _FAR), min(stop, place + _FAR)
        rhythm, key = (_difference(rows[before], rows[after]) for rows in (self._rhythm, self._notes))
        timbres = self._timbre[first : place - _BLEND // 2 : 5], self._timbre[place + _BLEND // 2 : stop : 5]
        looser, tighter = sorted([self._cohesion(first, place), self._cohesion(place, stop)])
        return float(
            3.5
            - 5 * np.log(np.clip(self._link(first, place, stop), 0.12, 0.4) / 0.15)
            + 8 * min(tighter - 0.8, 0)  # music that repeats nothing has no links anywhere
            + 2 * min(looser - 0.7, 0)
            + 1.8 * np.log(rhythm)
            + min(np.log(key / 0.15), 0)
            + 1.3 * np.log(max(_least_distance(*timbres) + 1, 5) / 8)
            + 2.3 * np.log(min(place - first, stop - place, _USUAL) / _USUAL)
            + 0.08 * self._dip[place]
            + 1.8 * self._pause[place]
            + 0.4 * max(self._talk[place] - 12, 0)  # enough of it parts even two takes of one song
        )

    def best_place(self, first: int, place: int, stop: int) -> int:
        """Near `place`, where the sound breaks, and each moment is on the side that it is most like."""
        unsure = np.arange(max(place - _DOUBT, first + SHORTEST), min(place + _DOUBT, stop - SHORTEST) + 1)
        before, after = np.arange(max(first, place - _FAR), place), np.arange(place, min(stop, place + _FAR))
        leaning = np.tanh(self._kinship(unsure, before) - self._kinship(unsure, after))
        return int(unsure[np.argmax(_LEANING * (np.cumsum(leaning) - leaning) + self._plainness[unsure])])

    def _alike(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        return self._repeats[np.minimum(these[:, None], those), np.abs(these[:, None] - those)]

    def _link(self, first: int, place: int, stop: int) -> float:
        """How far the best repeats across `place` stand above the likeness that a shared beat gives."""
        alike = self._alike(np.arange(first, place - PASSAGE // 2), np.arange(place + PASSAGE // 2, stop))
        chance = float(np.percentile(alike[::3, ::3], 90))
        return (_best(alike.max(axis=0)) + _best(alike.max(axis=1))) / 2 - chance

    def _cohesion(self, first: int, stop: int) -> float:
        size = stop - first
        inside = np.arange(size) < size - np.arange(size)[:, None]
        return _best((self._repeats[first:stop, :size] * inside).max(axis=1))

    def _kinship(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        """For each of `these` moments, how like it is to the likest of `those` that are not beside it."""

        def cosines(rows: np.ndarray) -> np.ndarray:
            return unit_rows(rows[these]) @ unit_rows(rows[those]).T

        views = (5 * self._alike(these, those), 2 * cosines(self._rhythm), 2 * cosines(self._notes))
        apart = np.abs(these[:, None] - those) >= _ECHO
        return np.sum([view.max(axis=1, where=apart, initial=-9) for view in views], axis=0)


def _novelty(rows: np.ndarray) -> np.ndarray:
    """The change from the six moments before each place to the next six, against the usual change."""
    means = np.pad(moving_average(rows, 6), ((3, 3), (0, 0)), "edge")
    changes = np.linalg.norm(means[6:] - means[:-6], axis=1)
    return changes / (moving_average(changes, 4 * NEAR) + 1e-6)


def _dips(level: np.ndarray, music: np.ndarray) -> np.ndarray:
    """How far the level falls under that around it, from the middle of one moment of music to the next's."""
    smooth = moving_average(level.ravel(), 3)
    lowest = np.minimum.reduceat(smooth, music * STEPS + STEPS // 2)[:-1]
    usual = np.median(
        sliding_window_view(np.pad(level[music].mean(axis=1), _AROUND, "reflect"), _AROUND), axis=1
    )
    around = (usual[: len(music)] + usual[_AROUND:-1]) / 2
    return np.clip(np.insert(around[1:] - lowest, 0, 0), 0, _DEEPEST)


def _best(likenesses: np.ndarray) -> float:
    """Of as many moments as a chorus has."""
    return float(np.sort(likenesses)[-20:].mean())


def _difference(these: np.ndarray, those: np.ndarray) -> float:
    """The cosine distance of their means, and a little more, so that it has a logarithm."""
    first, second = unit_rows(np.array([these.mean(axis=0), those.mean(axis=0)]))
    return float(1.02 - first @ second)


def _least_distance(these: np.ndarray, those: np.ndarray) -> float:
    return float(np.linalg.norm(these[:, None] - those, axis=2).min())
