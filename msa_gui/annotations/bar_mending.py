"""Mending the bar lines and beats of part of a song, and moving sections onto them."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from msa_gui.annotations import edits
from msa_gui.annotations.model import Beats, Segments
from msa_gui.annotations.phrases import all_phrases, with_phrases

_USUAL_METRE = 4
_BARS_AHEAD = 8  # that tell the metre at a place
_NEAR = 0.03  # seconds


def nearest_beat(beats: Beats, time: float) -> int:
    return int(np.abs(beats.times - time).argmin())


def _piece(beats: Beats, beat: int) -> range:
    """The beats of the piece that holds this one."""
    cuts = [0, *beats.times.searchsorted(beats.piece_starts).tolist(), len(beats.times)]
    index = bisect_right(cuts, beat)
    return range(cuts[index - 1], cuts[index])


def _metre_at(beats: Beats, beat: int) -> int:
    piece = _piece(beats, beat)
    lines = piece.start + np.flatnonzero(beats.positions[piece] == 1)
    first = max(min(int(lines.searchsorted(beat, side="right")) - 1, len(lines) - 3), 0)
    lengths = np.diff(lines[first:][: _BARS_AHEAD + 1])
    if not len(lengths):
        return _USUAL_METRE
    counts = np.bincount(lengths)
    return len(counts) - 1 - int(counts[::-1].argmax())  # of two as common, the shorter is the odd one out


def _mended(beats: Beats, span: range, times: np.ndarray, first_line: int, metre: int) -> Beats:
    """`times` in place of the beats in `span`, in even bars, one of which starts at `first_line`."""
    piece = _piece(beats, span.start)
    counted = (np.arange(len(times)) - first_line) % metre + 1
    before, after = beats.positions[: span.start], beats.positions[span.stop :].copy()
    rest = after[: piece.stop - span.stop]
    upbeats = int(np.argmax(np.append(rest, 1) == 1))  # they lengthen the last new bar, if they fit in it
    rest[:upbeats] = np.arange(upbeats) + 1 + (counted[-1] if counted[-1] + upbeats <= metre else 0)
    if span.start > piece.start and not (beats.positions[piece.start : span.start] == 1).any():
        before = before.copy()  # the pickup, which has changed its length
        before[piece.start :] = np.arange(piece.start - span.start, 0) % metre + 1
    own_start = beats.piece_starts[: bisect_right(beats.piece_starts, times[0])][-1:]
    return replace(
        beats,
        times=np.concatenate([beats.times[: span.start], times, beats.times[span.stop :]]),
        positions=np.concatenate([before, counted, after]),
        firm_bars=True,
        loose_starts=tuple(each for each in beats.loose_starts if each not in own_start),
    )


def with_bar_at(beats: Beats, time: float, anchors: Sequence[float] = ()) -> Beats:
    """A bar starts on the beat nearest to `time`, and even bars follow.

    They run until they fall in with the old bar lines, or reach one of the `anchors`: earlier mends.
    """
    first = nearest_beat(beats, time)
    metre = _metre_at(beats, first)
    stops = [_piece(beats, first).stop, *(nearest_beat(beats, each) for each in anchors)]
    stop = min(each for each in stops if each > first)
    stop = next((each for each in range(first + metre, stop, metre) if beats.positions[each] == 1), stop)
    return _mended(beats, range(first, stop), beats.times[first:stop], 0, metre)


def _passage(beats: Beats, start: float, end: float) -> tuple[range, int]:
    """Its beats, within one piece, and which of them starts a bar: the first, unless that is a pickup."""
    piece = _piece(beats, nearest_beat(beats, (start + end) / 2))
    stop = len(beats.times) if end > beats.times[-1] + _NEAR else nearest_beat(beats, end)
    if stop < piece.stop and end - beats.times[stop] > _NEAR and stop + 1 == piece.stop:
        stop += 1
    span = range(max(nearest_beat(beats, start), piece.start), min(stop, piece.stop))
    is_line = beats.positions[span] == 1
    return span, int(is_line.argmax()) if len(span) and span.start == piece.start else 0


def with_metre(beats: Beats, start: float, end: float, metre: int) -> Beats:
    span, first_line = _passage(beats, start, end)
    return _mended(beats, span, beats.times[span], first_line, metre) if len(span) > 1 else beats


def with_tempo(beats: Beats, start: float, end: float, factor: float) -> Beats:
    """The passage counted twice or half as fast, in the same metre."""
    span, first_line = _passage(beats, start, end)
    if len(span) < 2:
        return beats
    last = span.stop if span.stop < _piece(beats, span.start).stop else span.stop - 0.9
    skipped = first_line % 2 if factor < 1 else 0
    steps = np.arange(span.start + skipped, last, 1 / factor)
    times = np.interp(steps, np.arange(len(beats.times)), beats.times)
    return _mended(beats, span, times, round((first_line - skipped) * factor), _metre_at(beats, span.start))


def with_lines_moved(beats: Beats, time: float, shift: int) -> Beats:
    """Those of the piece at `time`, by so many beats."""
    piece, positions = _piece(beats, nearest_beat(beats, time)), beats.positions.copy()
    metre, own = _metre_at(beats, piece.start), beats.positions[piece]
    before = (own[0] - 1 - np.arange(shift, 0, -1)) % metre + 1
    after = (own[-1] + np.arange(-shift)) % metre + 1
    positions[piece] = np.concatenate([before, own, after])[max(-shift, 0) :][: len(piece)]
    return replace(beats, positions=positions)


def _nearest_line(beats: Beats, time: float) -> float:
    """Of two that are as many beats away, the later, so that sections keep their lengths."""
    lines = np.flatnonzero(beats.positions == 1)
    if not len(lines):
        return time
    at = np.interp(time, beats.times, np.arange(len(beats.times)))
    return float(beats.times[lines[np.abs(lines - at - 0.01).argmin()]])


def _snapped_lane(segments: Segments, times: list[float], beats: Beats, old: Beats | None) -> Segments:
    moves = [(t, _nearest_line(beats, t)) for t in times if beats.times[0] <= t <= beats.times[-1]]
    reach = float(np.median(np.diff(beats.downbeats)))
    # Those going later start from the end, so that none is held up by one that is still to move.
    for time, line in sorted(moves, key=lambda move: -move[0] if move[1] > move[0] else move[0]):
        is_news = old is None or abs(line - _nearest_line(old, time)) > _NEAR
        low, high = edits.boundary_range(segments, time, segments[-1].end)
        if is_news and 1e-3 < abs(line - time) < 2 * reach and low <= line <= high:
            segments = edits.move_boundary(segments, time, line, segments[-1].end)
    return segments


def snapped_to_bars(sections: Segments, beats: Beats, old: Beats | None = None) -> Segments:
    """The boundaries on their nearest bar lines; given `old` beats, only where those lines have changed."""
    if not sections or len(beats.downbeats) < 2:
        return sections
    fixed = {sections[0].start, sections[-1].end, *beats.piece_starts}
    times = [time for time in edits.boundaries(sections) if time not in fixed]
    sections = _snapped_lane(sections, times, beats, old)
    phrases = all_phrases(sections)
    inner = sorted({*edits.boundaries(phrases)} - {*edits.boundaries(sections)})
    return with_phrases(sections, _snapped_lane(phrases, inner, beats, old))
