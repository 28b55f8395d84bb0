"""Scores the boundaries between pieces. A cut is an index among the blocks of music alone."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_gui.concurrency import parallel_map
from msa_gui.features.beat_sync import moving_average, unit_rows
from msa_gui.features.spectra import zero_padded
from msa_gui.structure.fused.silences import NOISE_LOUDNESS
from msa_gui.structure.pieces.coarse_features import STEPS, CoarseFeatures

MIN_PIECE_BLOCKS = 32  # half a minute
CONTEXT = 90  # blocks on each side of a boundary whose rhythm and key are compared

_MAX_LAG = 400  # blocks: six minutes
_PASSAGE = 7  # blocks over which the similarity is averaged
_CHUNK = 256
_REPEAT_SPAN = _MAX_LAG // 2  # blocks on each side of a boundary in which repeats are sought
TYPICAL_BLOCKS = 150  # a shorter piece is less likely
_MIN_LAG = 10  # blocks: similarity at a shorter lag is no repeat
_DIP_CONTEXT = 20  # blocks on each side of a dip in level
_SMOOTHING = 15  # blocks over which the timbre is averaged
_MAX_DIP = 35  # dB
_SEARCH_RADIUS = 40  # blocks by which a candidate may move
_HALF_FADE = 16  # blocks
_MAX_REST, _MAX_NOISE = 2, 12  # blocks of silence, and of other sound, that a piece may well hold
_MIN_RETURN = 0.7  # of the similarity of the repeats within each side
_MAX_RETURN_CONTRAST = -2.5  # log odds
_SIDE_WEIGHT = 0.3  # the cost of a block on its wrong side, against a boundary's salience


class BoundaryScorer:
    """Combines repetition, rhythm, key, timbre and gaps. `music` holds the indices of the music's blocks."""

    def __init__(self, features: CoarseFeatures, music: np.ndarray) -> None:
        own = features[music]
        self._time_lag = _time_lag_matrix(own.pattern)
        self._time_lag[:, :_MIN_LAG] = 0
        self._rhythm = own.rhythm - own.rhythm.mean(axis=1, keepdims=True)
        self._notes = own.notes - own.notes.mean(axis=1, keepdims=True)
        self._timbre = moving_average(own.timbre, _SMOOTHING)
        steps = np.diff(music, prepend=music[0] - 1)
        self._pause = np.log(steps)
        audible = np.cumsum(features.level.max(axis=1) > NOISE_LOUDNESS)[music]
        self._noise = np.diff(audible, prepend=audible[0])  # blocks of speech or applause before each cut
        self._silence = steps - np.maximum(self._noise, 1)
        self._dip = _dips(features.level, music)
        novelty = (_novelty(own.timbre) + _novelty(self._notes)) / 2
        self._salience = 0.15 * self._dip + 2 * self._pause + novelty

    def candidates(self) -> np.ndarray:
        """The positions of the local maxima of salience."""
        peaks = sliding_window_view(np.pad(self._salience, 6), 13).argmax(axis=1) == 6
        return np.flatnonzero(peaks[MIN_PIECE_BLOCKS:-MIN_PIECE_BLOCKS]) + MIN_PIECE_BLOCKS

    def log_odds(self, first: int, cut: int, stop: int) -> float:
        """The log odds that `cut` divides the music from `first` to `stop` into two pieces."""
        return float(
            self._contrast(first, cut, cut, stop)
            + 2.3 * np.log(min(cut - first, stop - cut, TYPICAL_BLOCKS) / TYPICAL_BLOCKS)
            + 0.08 * self._dip[cut]
            + 1.8 * self._pause[cut]
            + 0.4 * max(self._noise[cut] - _MAX_NOISE, 0)  # enough of it separates even two takes of one song
        )

    def mix_log_odds(self, first: int, cut: int, stop: int) -> float:
        """As `log_odds`, for a long crossfade at one tempo. It repeats both sides, so it is left out."""
        sides = first, cut - _HALF_FADE, cut + _HALF_FADE, stop
        rhythm, key, timbre = self._distances(*sides)
        weaker, stronger = sorted([self._self_repetition(first, cut), self._self_repetition(cut, stop)])
        return float(
            3.5
            - 5 * np.log(max(self._cross_repetition(*sides)[0], 0.15) / 0.25)
            + 5 * np.log(max(stronger, 0.1) / 0.85)
            + 10 * max(weaker - 0.85, 0)  # sequenced music, whose own repeats would be exact
            + 1.5 * np.log(key / 0.6)
            - 1.5 * np.log(max(rhythm, 0.1) / 0.1)  # a change of tempo is for `log_odds` to judge
            + 1.2 * np.log(min(timbre + 3, 16) / 16)
            + 2.6 * np.log(min(cut - first, stop - cut) / TYPICAL_BLOCKS)
        )

    def returns(self, first: int, end: int, start: int, stop: int) -> bool:
        """Whether `start` to `stop` goes on with the music of `first` to `end`, and not just its beat."""
        first, stop = _within_reach(first, end, start, stop)
        own = min(self._self_repetition(first, end), self._self_repetition(start, stop))
        repeats = self._cross_repetition(first, end, start, stop)[0] > _MIN_RETURN * own
        return repeats and self._contrast(first, end, start, stop) < _MAX_RETURN_CONTRAST

    def is_unbroken(self, cut: int) -> bool:
        """Whether the music goes on there, with no more than a rest or a short round of applause."""
        return bool(self._silence[cut] <= _MAX_REST) and not self.has_talk(cut)

    def has_talk(self, cut: int) -> bool:
        """Whether there is more talk or applause there than a piece may well hold."""
        return bool(self._noise[cut] > _MAX_NOISE)

    def middle_of_fade(self, first: int, cut: int, stop: int) -> int:
        """The position near `cut` that leaves each block on the side that it is most like."""
        nearby = np.arange(cut - _HALF_FADE, cut + _HALF_FADE + 1)
        return int(nearby[np.argmax(self._side_score(nearby, first, cut, stop))])

    def best_position(self, first: int, cut: int, stop: int) -> int:
        """A salient position near `cut` that leaves each block on the side that it is most like."""
        earliest, latest = first + MIN_PIECE_BLOCKS, stop - MIN_PIECE_BLOCKS
        nearby = np.arange(max(cut - _SEARCH_RADIUS, earliest), min(cut + _SEARCH_RADIUS, latest) + 1)
        side = self._side_score(nearby, first, cut, stop)
        return int(nearby[np.argmax(_SIDE_WEIGHT * side + self._salience[nearby])])

    def _contrast(self, first: int, end: int, start: int, stop: int) -> float:
        """The log odds, by their music alone, that `first` to `end` and `start` to `stop` are two pieces."""
        first, stop = _within_reach(first, end, start, stop)
        rhythm, key, timbre = self._distances(first, end, start, stop)
        best, chance = self._cross_repetition(first, end - _PASSAGE // 2, start + _PASSAGE // 2, stop)
        weaker, stronger = sorted([self._self_repetition(first, end), self._self_repetition(start, stop)])
        return float(
            3.5
            - 5 * np.log(np.clip(best - chance, 0.12, 0.4) / 0.15)
            + 8 * min(stronger - 0.8, 0)  # music that repeats nothing has no cross-repetition anywhere
            + 2 * min(weaker - 0.7, 0)
            + 1.8 * np.log(rhythm)
            + min(np.log(key / 0.15), 0)
            + 1.3 * np.log(max(timbre + 1, 5) / 8)
        )

    def _side_score(self, nearby: np.ndarray, first: int, cut: int, stop: int) -> np.ndarray:
        """(nearby,): how much the blocks up to each are more like the music before `cut` than after it."""
        before = np.arange(max(first, cut - _REPEAT_SPAN), cut)
        after = np.arange(cut, min(stop, cut + _REPEAT_SPAN))
        side = np.tanh(self._nearest_similarity(nearby, before) - self._nearest_similarity(nearby, after))
        return np.cumsum(side) - side

    def _distances(self, first: int, end: int, start: int, stop: int) -> tuple[float, float, float]:
        """In rhythm, notes and timbre, between the blocks up to `end` and those from `start`."""
        before, after = slice(max(first, end - CONTEXT), end), slice(start, min(stop, start + CONTEXT))
        rhythm, key = (_cosine_distance(rows[before], rows[after]) for rows in (self._rhythm, self._notes))
        earlier = self._timbre[first : end - _SMOOTHING // 2 : 5, None]
        timbre = np.linalg.norm(earlier - self._timbre[start + _SMOOTHING // 2 : stop : 5], axis=2).min()
        return rhythm, key, float(timbre)

    def _similarity(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        return self._time_lag[np.minimum(these[:, None], those), np.abs(these[:, None] - those)]

    def _cross_repetition(self, first: int, end: int, start: int, stop: int) -> tuple[float, float]:
        """The similarity of the best repeats between two stretches, and that which a shared beat gives."""
        similarity = self._similarity(np.arange(first, end), np.arange(start, stop))
        best = (_top_mean(similarity.max(axis=0)) + _top_mean(similarity.max(axis=1))) / 2
        return best, float(np.percentile(similarity[::3, ::3], 90))

    def _self_repetition(self, first: int, stop: int) -> float:
        size = stop - first
        inside = np.arange(size) < size - np.arange(size)[:, None]
        return _top_mean((self._time_lag[first:stop, :size] * inside).max(axis=1))

    def _nearest_similarity(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        """(these,): each block's greatest similarity to any of `those` that is not adjacent to it."""
        cosines = (unit_rows(rows[these]) @ unit_rows(rows[those]).T for rows in (self._rhythm, self._notes))
        similarities = [5 * self._similarity(these, those), *(2 * each for each in cosines)]
        apart = np.abs(these[:, None] - those) >= _MIN_LAG
        return np.sum([each.max(axis=1, where=apart, initial=-9) for each in similarities], axis=0)


def _within_reach(first: int, end: int, start: int, stop: int) -> tuple[int, int]:
    """`first` and `stop`, moved inwards until the time-lag matrix spans them."""
    reach = (_MAX_LAG - (start - end)) // 2
    return max(first, end - reach), min(stop, start + reach)


def _time_lag_matrix(pattern: np.ndarray) -> np.ndarray:
    """(blocks, STEPS, features) to (blocks, _MAX_LAG): each passage's similarity to that so much later."""
    count, half, width = len(pattern), _PASSAGE // 2, pattern.shape[2]

    def chunk(first: int) -> np.ndarray:
        size = min(_CHUNK, count - first)
        rows = size + 2 * half
        around = zero_padded(pattern, first - half, rows + _MAX_LAG + 1)
        own, best = around[:rows].reshape(rows, -1), np.zeros((size, _MAX_LAG), np.float32)
        for shift in range(STEPS):  # a repeat's lag is seldom a whole number of blocks
            later = around.reshape(-1, width)[shift : shift - STEPS].reshape(rows + _MAX_LAG, -1)
            by_lag = sliding_window_view((own @ later.T).ravel(), _MAX_LAG)[:: len(later) + 1]
            best = np.maximum(best, sum(by_lag[at : at + size] for at in range(_PASSAGE)) / _PASSAGE)
        return best

    return np.concatenate(parallel_map(chunk, range(0, count, _CHUNK)))


def _novelty(rows: np.ndarray) -> np.ndarray:
    """(blocks,): the distance between the means of six rows before and after, over its local mean."""
    means = np.pad(moving_average(rows, 6), ((3, 3), (0, 0)), "edge")
    changes = np.linalg.norm(means[6:] - means[:-6], axis=1)
    return changes / (moving_average(changes, 4 * CONTEXT) + 1e-6)


def _dips(level: np.ndarray, music: np.ndarray) -> np.ndarray:
    """(music blocks,): the dip in dB under the local median level, since the middle of the block before."""
    smooth = moving_average(level.ravel(), 3)
    lowest = np.minimum.reduceat(smooth, music * STEPS + STEPS // 2)[:-1]
    padded = np.pad(level[music].mean(axis=1), _DIP_CONTEXT, "reflect")
    median = np.median(sliding_window_view(padded, _DIP_CONTEXT), axis=1)
    around = (median[: len(music)] + median[_DIP_CONTEXT:-1]) / 2
    return np.clip(np.insert(around[1:] - lowest, 0, 0), 0, _MAX_DIP)


def _top_mean(similarities: np.ndarray) -> float:
    """The mean of the greatest 20, which is about a chorus in blocks."""
    return float(np.sort(similarities)[-20:].mean())


def _cosine_distance(these: np.ndarray, those: np.ndarray) -> float:
    """Between the means of two sets of rows, and a little more, so that it has a logarithm."""
    first, second = unit_rows(np.array([these.mean(axis=0), those.mean(axis=0)]))
    return float(1.02 - first @ second)
