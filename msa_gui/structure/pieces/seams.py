"""The evidence that one piece ends and another begins. Places count the moments of music alone."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.structure.pieces.repeats import PASSAGE, REACH, repeats
from msa_gui.structure.pieces.sketch import STEPS, Sketch

SHORTEST = 32  # moments of a piece: half a minute
NEAR = 90  # moments on each side of a seam whose rhythm is compared

_FAR = REACH // 2  # and in which repeats are sought
_ECHO = 10  # moments within which a likeness is no repeat
_AROUND = 20  # moments on each side of a dip in level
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
        self._timbre, self._notes = own.timbre, own.notes - own.notes.mean(axis=1, keepdims=True)
        self._pause = np.log(np.diff(music, prepend=music[0] - 1))
        self._dip = _dips(sketch.level, music)
        self._plainness = 0.15 * self._dip + 2 * self._pause + self._novelty()

    def candidates(self) -> np.ndarray:
        """The places where the sound breaks more plainly than anywhere near."""
        peaks = sliding_window_view(np.pad(self._plainness, 6), 13).argmax(axis=1) == 6
        return np.flatnonzero(peaks[SHORTEST:-SHORTEST]) + SHORTEST

    def odds(self, first: int, place: int, stop: int) -> float:
        """The log odds that `place` parts the music from `first` to `stop` into two pieces."""
        before, after = slice(max(first, place - NEAR), place), slice(place, min(stop, place + NEAR))
        first, stop = max(first, place - _FAR), min(stop, place + _FAR)
        rhythms = unit_rows(np.array([self._rhythm[side].mean(axis=0) for side in (before, after)]))
        timbres = (moving_average(self._timbre[a:b], 15)[7::5] for a, b in ((first, place), (place, stop)))
        cohesion = min(self._cohesion(first, place), self._cohesion(place, stop))
        return float(
            1
            - 4.5 * np.log(np.clip(self._link(first, place, stop), 0.08, 0.35) / 0.15)
            + 5 * min(cohesion - 0.7, 0)  # music that repeats nothing has no links anywhere
            + 1.5 * np.log(1.02 - rhythms[0] @ rhythms[1])
            + 0.6 * np.log((_least_distance(*timbres) + 1) / 8)
            + 2 * np.log(min(place - first, stop - place, NEAR) / NEAR)
            + 0.06 * self._dip[place]
            + 1.8 * self._pause[place]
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

    def _novelty(self) -> np.ndarray:
        """How much the timbre and the notes change from the six moments before each place to the next six."""

        def change(rows: np.ndarray) -> np.ndarray:
            means = np.pad(moving_average(rows, 6), ((3, 3), (0, 0)), "edge")
            steps = np.linalg.norm(means[6:] - means[:-6], axis=1)
            return steps / (moving_average(steps, 4 * NEAR) + 1e-6)

        return (change(self._timbre) + change(self._notes)) / 2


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


def _least_distance(these: np.ndarray, those: np.ndarray) -> float:
    return float(np.linalg.norm(these[:, None] - those, axis=2).min())
