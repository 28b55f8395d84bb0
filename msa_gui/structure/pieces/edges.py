"""Where the sound of each piece begins and ends, given the blocks in which its music does."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from msa_gui.features.beat_sync import moving_average, runs
from msa_gui.features.spectra import FRAME_RATE, SILENT_LOUDNESS, Spectra
from msa_gui.structure.fused.silences import NOISE_LOUDNESS
from msa_gui.structure.pieces.coarse_features import BLOCK_FRAMES, BLOCK_SECONDS

MIN_GAP = 3.0  # seconds: a briefer gap goes with the piece before it

_ATTACK = 16  # frames on each side of a piece's first sound
_MIN_RISE = 10  # dB
_ONSET_FRACTION = 0.6  # of the strongest rise nearby; low, since a late start would cut off a note
_MASKED = 3  # frames of an attack that may pass before it rises over applause
_CLICK = 5  # frames: a sound that is no longer does not end a silence
_INAUDIBLE = -70  # dB
_OVER_BACKGROUND = 4  # dB
_MAX_HEAD, _MAX_TAIL = 3.0, 5.0  # seconds of loud sound other than music; more is applause or talk
_MAX_NOISY_GAPS = 0.25  # with no more it is a studio album, on which any sound is part of a track
_MIN_SILENCE = 1.5  # seconds, between two tracks


def sounding_spans(
    spectra: Spectra, blocks: np.ndarray, is_music: np.ndarray, background: np.ndarray, duration: float
) -> list[tuple[float, float]]:
    """From (pieces, 2) first and stop `blocks` to starts and ends in seconds. The masks are (blocks,).

    A piece keeps the sound that adjoins its music, such as a fade or a last chord, up to the silence.
    """
    loudness = _without_clicks(spectra.loudness)
    block = np.minimum(np.arange(len(loudness)) // BLOCK_FRAMES, len(background) - 1)
    is_background, is_other = background[block], (~is_music & ~background)[block]
    noise = np.cumsum(np.r_[0, is_other & (loudness > NOISE_LOUDNESS)]) / FRAME_RATE
    starts = [*(_first_onset(spectra.mel, first) if first > 2 else 0.0 for first, _ in blocks), duration]
    ends = [0.0, *(blocks[:, 1] * BLOCK_SECONDS).tolist()]
    stops = [*((blocks[:, 0] + 2) * BLOCK_FRAMES).tolist(), len(loudness)]
    between = noise[blocks[1:, 0] * BLOCK_FRAMES] - noise[blocks[:-1, 1] * BLOCK_FRAMES]
    is_album = len(between) > 2 and np.mean(between > _MAX_HEAD) <= _MAX_NOISY_GAPS
    max_head, max_tail = (np.inf, np.inf) if is_album else (_MAX_HEAD, _MAX_TAIL)
    for gap, (end, start, stop) in enumerate(zip(ends, starts, stops, strict=True)):
        first, onset = round(end * FRAME_RATE), min(round(start * FRAME_RATE), len(loudness))
        if onset <= first:
            continue
        steady = loudness[first:onset][is_background[first:onset]]
        level = np.median(steady) if len(steady) else min(loudness[first:onset].min(), SILENT_LOUDNESS)
        floor = max(float(level) + _OVER_BACKGROUND, _INAUDIBLE)
        has_clicks = floor > _INAUDIBLE and len(steady) > 2 * FRAME_RATE  # one may have passed for the onset
        tail, head = first + _silence(loudness[first : stop if has_clicks else onset], floor)
        if noise[tail] - noise[first] <= max_tail:
            ends[gap] = float(tail / FRAME_RATE)
        is_apart = head - tail >= FRAME_RATE and abs(head - onset) > _CLICK and gap < len(blocks)
        if is_apart and noise[onset] - noise[head] <= max_head:
            starts[gap] = float(head / FRAME_RATE)
        elif gap < len(blocks) and start - end >= MIN_GAP and loudness[onset - _MASKED] > SILENT_LOUDNESS:
            starts[gap] -= _MASKED / FRAME_RATE
    starts[0] *= starts[0] >= MIN_GAP
    following = zip(starts, ends[1:], starts[1:], strict=False)
    return [(start, after if after - end < MIN_GAP else end) for start, end, after in following]


def misses_the_silences(loudness: np.ndarray, starts: Sequence[float]) -> bool:
    """Whether a recording has silences enough to divide its tracks, and most `starts` are at none."""
    silences = runs(loudness < SILENT_LOUDNESS) / FRAME_RATE
    is_inside = (silences[:, 0] > 30) & (silences[:, 1] < len(loudness) / FRAME_RATE - 30)
    long = np.count_nonzero(is_inside & (silences[:, 1] - silences[:, 0] >= _MIN_SILENCE))
    hits = sum(
        ((silences[:, 0] - MIN_GAP < each) & (each < silences[:, 1] + MIN_GAP)).any() for each in starts
    )
    return bool(hits < len(starts) / 2 <= long and hits < long)


def _without_clicks(loudness: np.ndarray) -> np.ndarray:
    """A morphological opening, which leaves the edges of longer sounds where they are."""
    eroded = sliding_window_view(np.pad(loudness, _CLICK, "edge"), _CLICK + 1).min(axis=1)
    return sliding_window_view(eroded, _CLICK + 1).max(axis=1)


def _silence(loudness: np.ndarray, floor: float) -> np.ndarray:
    """The first and stop frame of what divides two pieces: every long silence, or else the longest.

    A stray sound between two long silences belongs to neither piece. With no silence, both are the end.
    """
    silences = runs(loudness < floor)
    if not len(silences):
        return np.array([len(loudness)] * 2)
    lengths = silences[:, 1] - silences[:, 0]
    dividing = silences[lengths >= min(MIN_GAP * FRAME_RATE, lengths.max())]
    return np.array([dividing[0, 0], dividing[-1, 1]])


def _first_onset(mel: np.ndarray, block: int) -> float:
    """The time in seconds of the first strong spectral rise near the start of a block."""
    first = max((block - 2) * BLOCK_FRAMES - _ATTACK, 0)
    means = moving_average(mel[first : (block + 1) * BLOCK_FRAMES + _ATTACK], _ATTACK)
    changes = means[_ATTACK:] - means[:-_ATTACK]
    changes -= np.minimum(changes.mean(axis=1, keepdims=True), 0)  # it may be quieter than the applause
    rises = np.sqrt(np.mean(np.maximum(changes, 0) ** 2, axis=1))
    if rises.max() < _MIN_RISE:  # a fade-in, which began before it was detected
        return float(block - 1) * BLOCK_SECONDS
    onset = int(np.argmax(rises > _ONSET_FRACTION * rises.max()))
    return float(first + _ATTACK // 2 + onset + rises[onset : onset + _ATTACK // 2].argmax()) / FRAME_RATE
