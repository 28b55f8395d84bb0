"""An arrangement as sound: its passages lined up, and crossfaded just before each join."""

from dataclasses import replace
from itertools import accumulate, pairwise
from typing import cast

import numpy as np

from msa_gui.annotations.arrangement import Arrangement
from msa_gui.audio.excerpts import bit_depth, rounded
from msa_gui.audio.song import Song

CROSSFADE = 0.03  # seconds
_FADE_IN = 0.005  # seconds, at a start or an end in mid-song
_REACH = 0.035  # seconds by which a jump's target may move, for the beat tracker's error
_FINE_REACH = 0.004  # seconds around the best match of the onsets, for the phase of the waveform
_CONTEXT = 1.0  # seconds on each side of a join in which onsets are compared
_HOP = 0.001  # seconds


def _frames(song: Song, first: int, stop: int) -> np.ndarray:
    """(stop - first, channels), with zeros beyond the song's ends."""
    frames = np.zeros((stop - first, song.samples.shape[1]), np.float32)
    inside = song.samples[max(first, 0) : max(min(stop, len(song.samples)), 0)]
    frames[max(-first, 0) :][: len(inside)] = inside
    return frames


def _correlations(pattern: np.ndarray, signal: np.ndarray) -> np.ndarray:
    """The cosine of `pattern` with each stretch of the longer `signal`."""
    energies = np.convolve(signal**2, np.ones(len(pattern)), "valid")
    return np.correlate(signal, pattern) / np.sqrt(energies * (pattern @ pattern) + 1e-18)


def _onsets(song: Song, middle: int, hop: int, count: int) -> np.ndarray:
    """(2 * count,) rises in the level of the treble, over 4 hops."""
    treble = np.diff(_frames(song, middle - (count + 7) * hop - 1, middle + count * hop).mean(axis=1))
    energies = np.square(treble, dtype=float).reshape(-1, hop).sum(axis=1)
    levels = np.convolve(energies, np.ones(4), "valid") ** 0.25
    rises = np.maximum(levels[4:] - levels[:-4], 0)
    return rises - rises.mean()


def aligned_target(song: Song, source: int, target: int) -> int:
    """The frame near `target` that best carries on from the frame `source`."""
    hop, count, reach = max(round(_HOP * song.rate), 1), round(_CONTEXT / _HOP), round(_REACH / _HOP)
    matches = _correlations(_onsets(song, source, hop, count), _onsets(song, target, hop, count + reach))
    shifts = np.arange(-reach, reach + 1)
    target += hop * int(shifts[(matches - 0.05 * (shifts / reach) ** 2).argmax()])
    length, reach = round(CROSSFADE * song.rate), round(_FINE_REACH * song.rate)
    leaving = _frames(song, source - length, source).mean(axis=1, dtype=float)
    arriving = _frames(song, target - length - reach, target + reach).mean(axis=1, dtype=float)
    shifts = np.arange(-reach, reach + 1)
    return target + int(shifts[(_correlations(leaving, arriving) - 0.05 * (shifts / reach) ** 2).argmax()])


def _crossfade(leaving: np.ndarray, arriving: np.ndarray) -> np.ndarray:
    """At a steady level, however alike the two (frames, channels) are, and with no new peak."""
    energy = float(np.sqrt(np.square(leaving).sum() * np.square(arriving).sum())) + 1e-18
    correlation = max(float((leaving * arriving).sum()) / energy, 0)
    gain = _ramp(len(leaving))
    mixed = leaving * (1 - gain) + arriving * gain
    lift = ((1 - gain) ** 2 + gain**2 + 2 * correlation * gain * (1 - gain)) ** -0.5 - 1
    room = max(float(np.abs(leaving).max()), float(np.abs(arriving).max())) - np.abs(mixed)
    share = float(np.clip(room / (np.abs(mixed) * lift + 1e-12), 0, 1).min())
    return mixed * (1 + share * lift)


def _ramp(length: int) -> np.ndarray:
    """(length, 1), rising from 0 to 1."""
    return np.sin(np.linspace(0, np.pi / 2, length + 2, dtype=np.float32)[1:-1, None]) ** 2


class Splice:
    """Stands in for a song's samples, and copies only the frames that are asked for.

    `arrangement` is the one given, with each jump's target moved to its frame. A last passage may be
    empty: the sound then ends as it leads into that time, which is how a loop is written.
    """

    def __init__(self, song: Song, arrangement: Arrangement) -> None:
        self._source, rate = song, song.rate
        spans = [(song.frame_at(start), song.frame_at(end)) for start, end in arrangement.passages]
        for index, ((_, source), (target, stop)) in enumerate(pairwise(tuple(spans)), 1):
            if source < len(song.samples) and target > 0:  # the song's own ends are on no beat
                moved = max(aligned_target(song, source, target), 0)
                spans[index] = (moved, moved) if target == stop else (min(moved, stop - 1), stop)
        self.spans = spans
        self._offsets = list(accumulate((stop - first for first, stop in spans), initial=0))
        self.arrangement = replace(arrangement, passages=tuple((a / rate, b / rate) for a, b in spans))
        self.shape = (self._offsets[-1], song.samples.shape[1])
        middles = ((first + stop) // 2 for first, stop in spans[:8])
        seconds = (range(each, min(each + rate, len(song.samples))) for each in middles)
        # What is mixed keeps to the source's depth, or a few frames would double the size of a file.
        self._bits = max(bit_depth(song, each) for each in seconds)
        self._joins: list[tuple[int, np.ndarray]] = []  # each crossfade's first frame, and its sound
        for ((first, source), (target, _)), offset in zip(pairwise(spans), self._offsets[1:], strict=False):
            if length := min(round(CROSSFADE * rate), source - first):
                sides = _frames(song, source - length, source), _frames(song, target - length, target)
                self._joins.append((offset - length, rounded(_crossfade(*sides), self._bits)))
        is_cut_off = spans[-1][0] < spans[-1][1] < len(song.samples)
        self._fade_in = min(round(_FADE_IN * rate) * (spans[0][0] > 0), len(self))
        self._fade_out = min(round(max(arrangement.fade, _FADE_IN * is_cut_off) * rate), len(self))

    @property
    def song(self) -> Song:
        """To play or write. Only its `samples` and `duration` are the arrangement's."""
        return replace(self._source, samples=cast(np.ndarray, self), duration=len(self) / self._source.rate)

    @property
    def base(self) -> np.ndarray:
        """As a NumPy view has, so that a long song's pages can be released."""
        return self._source.samples

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, frames: slice) -> np.ndarray:
        first, stop, _ = frames.indices(len(self))
        block = np.empty((max(stop - first, 0), self.shape[1]), np.float32)

        def overlap(offset: int, length: int) -> tuple[slice, slice]:
            """Of the block, and of what begins at `offset`."""
            low = min(max(first, offset), offset + length)
            high = max(min(stop, offset + length), low)
            return slice(max(low - first, 0), max(high - first, 0)), slice(low - offset, high - offset)

        for (start, end), offset in zip(self.spans, self._offsets, strict=False):
            if offset < stop and first < offset + end - start:
                own, other = overlap(offset, end - start)
                block[own] = self.base[start + other.start : start + other.stop]
        for offset, sound in self._joins:
            if offset < stop and first < offset + len(sound):
                own, other = overlap(offset, len(sound))
                block[own] = sound[other]
        if first < self._fade_in:
            own, other = overlap(0, self._fade_in)
            block[own] = rounded(block[own] * _ramp(self._fade_in)[other], self._bits)
        if stop > len(self) - self._fade_out:
            own, other = overlap(len(self) - self._fade_out, self._fade_out)
            gain = np.cos(np.pi / 2 * np.arange(other.start, other.stop) / self._fade_out) ** 2
            block[own] = rounded(block[own] * gain[:, None], self._bits)
        return block
