"""The arrangements of a given length with the fewest and best jumps, by dynamic programming (Wenner 2013)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import islice, pairwise

import numpy as np

from msa_gui.annotations.arrangement import Arrangement, Passages, Wishes, arrangement_of, cut_to, without
from msa_gui.arranging.costs import JumpCosts
from msa_gui.concurrency import checkpoint

TOLERANCE = 3.0  # seconds by which a length may be missed
_MARGIN = 0.3  # seconds of that, left for lining up the joins
_PER_JUMP = 0.02  # added to the square of each jump's cost, so that two good jumps beat a poor one
_PER_MISS = 0.015  # for missing the length by the whole tolerance
_PER_SHORT_JUMP, _SHORT_JUMP = 0.2, 24.0  # a jump of fewer seconds changes the length of a phrase
_KEPT_ENDS = 8.0  # seconds of music at the beginning and at the end, in which there is no jump
_SHORTEST_PASSAGE = 6.0  # seconds; this and the ends shrink for a very short length
_SHARE_OF_LENGTH, _LEAST = 1 / 6, 2.0
_MOST_STEPS = 4000
_FADE = 6.0  # seconds
_MOST_CHANGE = 0.05  # of speed, to make a length exact
_CHOICES, _OTHER_SEAMS = 3, 8


class Fitter:
    """Finds paths from the first cut point to the last, playing bars and jumping."""

    def __init__(self, jumps: JumpCosts, length: float, wishes: Wishes) -> None:
        self._length, times = length, jumps.times
        self._times, self._jumps = times, jumps
        playable = np.ones(len(times) - 1, bool)  # for the bar after each cut point
        for start, end in wishes.banned:
            playable[jumps.nearest(start) : jumps.nearest(end)] = False
        self._playable, self._banned_before = playable, np.concatenate([[0], np.cumsum(~playable)])
        bars = np.flatnonzero(playable)
        self._first, self._last = (int(bars[0]), int(bars[-1]) + 1) if len(bars) else (0, 0)
        # Playing always goes on from a jump's target to here.
        shortest = min(_SHORTEST_PASSAGE, max(length * _SHARE_OF_LENGTH, _LEAST))
        self._run_ends = np.minimum(np.searchsorted(times, times + shortest), self._last)
        self._costs = self._allowed_costs(wishes.pinned)

    def _allowed_costs(self, pinned: Passages) -> np.ndarray:
        jumps, times, points = self._jumps, self._times, np.arange(len(self._times))
        costs = jumps.costs**2 + np.float32(_PER_JUMP)
        costs += _PER_SHORT_JUMP * np.maximum(1 - np.abs(times[:, None] - times) / _SHORT_JUMP, 0)
        kept = min(_KEPT_ENDS, max(self._length * _SHARE_OF_LENGTH, _LEAST))
        costs[times < max(jumps.music[0], times[self._first]) + kept] = np.inf
        costs[:, times > min(jumps.music[1], times[self._last]) - kept] = np.inf
        costs[:, self._banned_before[self._run_ends] > self._banned_before] = np.inf
        costs[:, points >= self._last] = costs[points >= self._last] = np.inf
        # The first time that a path comes to a pinned passage, it can then only play through it.
        for start, end in pinned:
            first, last = jumps.nearest(start), jumps.nearest(end)
            costs[:last, first + 1 :] = costs[first + 1 : last] = np.inf
        return costs

    def arrangements(self, tolerance: float = TOLERANCE) -> Iterator[Arrangement]:
        """The best first. Each one after it does without the lag of the worst jump before."""
        costs = self._costs.copy()
        while path := self._cheapest(costs, max(tolerance - _MARGIN, tolerance / 2)):
            yield arrangement_of((self._times[first], self._times[last]) for first, last in path)
            leaps = [(before[1], after[0]) for before, after in pairwise(path)]
            if not leaps:
                return
            source, target = max(leaps, key=lambda leap: costs[leap])
            costs[np.eye(len(costs), k=target - source, dtype=bool)] = np.inf

    def _cheapest(self, costs: np.ndarray, tolerance: float) -> list[tuple[int, int]]:
        """The first and last cut point of each passage; none if there is no path of that length.

        A state is a cut point and a step of time played. It keeps its best path's exact time.
        """
        times, points, limit = self._times, len(self._times), self._length + tolerance
        step = max(min(float(np.percentile(np.diff(times), 10)), 1.0), limit / _MOST_STEPS)
        shape = (int(limit / step) + points + 1, points)  # a bar shorter than a step still takes one
        totals, played = np.full(shape, np.inf, np.float32), np.zeros(shape)
        origins = np.zeros((*shape, 3), np.int32)  # the step and cut point before, and where playing resumed
        totals[0, self._first] = 0
        targets = np.flatnonzero(np.isfinite(costs).any(axis=0))
        arriving, rows = np.ascontiguousarray(costs[:, targets].T), np.arange(len(targets))
        for now in range(shape[0] - 1):
            if not len(here := np.flatnonzero(np.isfinite(totals[now, : self._last]))):
                continue
            checkpoint()
            leaps = arriving + totals[now]
            best, onward = leaps.argmin(axis=1), here[self._playable[here]]
            sources, starts = np.concatenate([onward, best]), np.concatenate([onward, targets])
            ends = np.concatenate([onward + 1, self._run_ends[targets]])
            total = np.concatenate([totals[now, onward], leaps[rows, best]])
            time = played[now, sources] + times[ends] - times[starts]
            later = np.clip((time / step).astype(int), now + 1, shape[0] - 1)
            better = np.flatnonzero((total < totals[later, ends]) & (time <= limit))
            better = better[np.argsort(total[better], kind="stable")]
            better = better[np.unique(later[better] * points + ends[better], return_index=True)[1]]
            state = (later[better], ends[better])
            totals[state], played[state] = total[better], time[better]
            origins[state] = np.column_stack([np.full(len(better), now), sources[better], starts[better]])
        misses = np.abs(played[:, self._last] - self._length) / tolerance
        scores = np.where(misses <= 1, totals[:, self._last] + _PER_MISS * misses**2, np.inf)
        if not np.isfinite(scores[now := int(scores.argmin())]):
            return []
        path, point, end = [], self._last, self._last
        while now:
            now, source, start = origins[now, point].tolist()
            if start != source or not now:
                path.append((start, end))
                end = source
            point = source
        return path[::-1]

    def other_seams(self, arrangement: Arrangement, seam: int, tolerance: float) -> list[Arrangement]:
        """With that one jump replaced, the best first, and within `tolerance` seconds of the length."""
        times, nearest = self._times, self._jumps.nearest
        (start, source), (target, end) = arrangement.passages[seam : seam + 2]
        misses = arrangement.duration - self._length + (times[:, None] - source) - (times - target)
        shortest, banned = min(_SHORTEST_PASSAGE, source - start, end - target), self._banned_before
        can_leave = (times >= start + shortest) & (banned == banned[nearest(start)])
        can_land = (times <= end - shortest) & (banned == banned[nearest(end)])
        fits = can_leave[:, None] & can_land & (np.abs(misses) <= tolerance) & np.isfinite(self._costs)
        found = np.argwhere(fits)[np.argsort(self._costs[fits], kind="stable")]
        before, after = arrangement.passages[:seam], arrangement.passages[seam + 2 :]
        middles = (((start, float(times[a])), (float(times[b]), end)) for a, b in found[:_OTHER_SEAMS])
        return [replace(arrangement, passages=(*before, *middle, *after)) for middle in middles]


@dataclass(frozen=True)
class Fits:
    """What can be had for one length."""

    edits: tuple[Arrangement, ...]  # the best first; none may come near enough
    faded: Arrangement | None  # cut off at the length, and so without the song's own ending


def tolerance_for(length: float, *, exact: bool) -> float:
    return min(TOLERANCE, _MOST_CHANGE * length) if exact else TOLERANCE


def fits(
    jumps: JumpCosts, length: float, wishes: Wishes, *, exact: bool = False, count: int = _CHOICES
) -> Fits:
    """With `exact`, each edit reaches `length` seconds by a small change of speed."""
    edits = islice(Fitter(jumps, length, wishes).arrangements(tolerance_for(length, exact=exact)), count)
    whole: Passages = ((jumps.times[0], jumps.times[-1]),)
    longer: Arrangement | None = arrangement_of(reduce(without, wishes.banned, whole))
    if longer and longer.duration < length:
        longer = next(Fitter(jumps, length + 2 * _FADE, wishes).arrangements(_FADE), None)
    return Fits(
        tuple(replace(each, exact_length=length if exact else None) for each in edits),
        longer and cut_to(longer, length, min(_FADE, length / 4)),
    )
