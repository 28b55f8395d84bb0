"""Correcting the downbeats, metre and tempo of part of a song, and snapping sections to them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from msa_gui.annotations import edits
from msa_gui.annotations.bars import piece_at
from msa_gui.annotations.model import Beats, Segments
from msa_gui.annotations.phrases import all_phrases, with_phrases

_DEFAULT_METRE = 4
_METRE_WINDOW = 8  # bars from which the local metre is estimated
_TOLERANCE = 0.03  # seconds


def nearest_beat(beats: Beats, time: float) -> int:
    return int(np.abs(beats.times - time).argmin())


def _metre_at(beats: Beats, beat: int) -> int:
    piece = piece_at(beats, beats.times[beat]).indices
    downbeats = piece.start + np.flatnonzero(beats.positions[piece] == 1)
    first = max(min(int(downbeats.searchsorted(beat, side="right")) - 1, len(downbeats) - 3), 0)
    lengths = np.diff(downbeats[first:][: _METRE_WINDOW + 1])
    if not len(lengths):
        return _DEFAULT_METRE
    counts = np.bincount(lengths)
    return len(counts) - 1 - int(counts[::-1].argmax())  # a tie goes to the longer bar


def _rebarred(beats: Beats, span: range, times: np.ndarray, first_downbeat: int, metre: int) -> Beats:
    """`times`, (n,) seconds, replace the beats in `span`, in regular bars around `first_downbeat`."""
    piece = piece_at(beats, beats.times[span.start]).indices
    positions = (np.arange(len(times)) - first_downbeat) % metre + 1
    before, after = beats.positions[: span.start], beats.positions[span.stop :].copy()
    rest = after[: piece.stop - span.stop]
    # The beats before the next downbeat join the last new bar, if they fit.
    upbeats = int(np.argmax(np.append(rest, 1) == 1))
    rest[:upbeats] = np.arange(upbeats) + 1 + (positions[-1] if positions[-1] + upbeats <= metre else 0)
    if span.start > piece.start and not (beats.positions[piece.start : span.start] == 1).any():
        before = before.copy()  # the pickup, which has changed its length
        before[piece.start :] = np.arange(piece.start - span.start, 0) % metre + 1
    return replace(
        beats,
        times=np.concatenate([beats.times[: span.start], times, beats.times[span.stop :]]),
        positions=np.concatenate([before, positions, after]),
        firm_bars=True,
        loose_starts=tuple(each for each in beats.loose_starts if each != piece_at(beats, times[0]).start),
    )


def with_bar_at(beats: Beats, time: float, anchors: Sequence[float] = ()) -> Beats:
    """A bar starts on the beat nearest to `time`, and regular bars follow.

    They run until they meet an existing downbeat, or one of `anchors`, the times of earlier corrections.
    """
    first = nearest_beat(beats, time)
    metre = _metre_at(beats, first)
    stops = [piece_at(beats, beats.times[first]).indices.stop, *(nearest_beat(beats, at) for at in anchors)]
    stop = min(each for each in stops if each > first)
    stop = next((each for each in range(first + metre, stop, metre) if beats.positions[each] == 1), stop)
    return _rebarred(beats, range(first, stop), beats.times[first:stop], 0, metre)


def _passage(beats: Beats, start: float, end: float) -> tuple[range, int]:
    """The passage's beat indices, within one piece, and its first downbeat: 0 unless there is a pickup."""
    piece = piece_at(beats, beats.times[nearest_beat(beats, (start + end) / 2)]).indices
    stop = len(beats.times) if end > beats.times[-1] + _TOLERANCE else nearest_beat(beats, end)
    if stop < piece.stop and end - beats.times[stop] > _TOLERANCE and stop + 1 == piece.stop:
        stop += 1
    span = range(max(nearest_beat(beats, start), piece.start), min(stop, piece.stop))
    is_downbeat = beats.positions[span] == 1
    return span, int(is_downbeat.argmax()) if len(span) and span.start == piece.start else 0


def with_metre(beats: Beats, start: float, end: float, metre: int) -> Beats:
    span, first_downbeat = _passage(beats, start, end)
    return _rebarred(beats, span, beats.times[span], first_downbeat, metre) if len(span) > 1 else beats


def with_tempo(beats: Beats, start: float, end: float, factor: float) -> Beats:
    """The passage at `factor` (2 or 0.5) times the tempo, in the same metre."""
    span, first_downbeat = _passage(beats, start, end)
    if len(span) < 2:
        return beats
    last = span.stop if span.stop in piece_at(beats, beats.times[span.start]).indices else span.stop - 0.9
    skipped = first_downbeat % 2 if factor < 1 else 0
    steps = np.arange(span.start + skipped, last, 1 / factor)
    times = np.interp(steps, np.arange(len(beats.times)), beats.times)
    metre = _metre_at(beats, span.start)
    return _rebarred(beats, span, times, round((first_downbeat - skipped) * factor), metre)


def with_passage(beats: Beats, new: Beats, start: float, end: float) -> Beats:
    """The beats from `start` to `end`, within one piece, replaced by two or more `new` ones."""
    piece = piece_at(beats, (start + end) / 2)
    inside = new.times >= (piece.start or 0) - _TOLERANCE
    own, room = np.maximum(new.times[inside], piece.start or 0), 0.6 * np.median(np.diff(new.times))
    first, stop = np.clip(
        beats.times.searchsorted(
            [min(start - _TOLERANCE, own[0] - room), max(end - _TOLERANCE, own[-1] + room)]
        ),
        piece.indices.start,
        piece.indices.stop,
    )
    times = np.concatenate([beats.times[:first], own, beats.times[stop:]])
    positions = np.concatenate([beats.positions[:first], new.positions[inside], beats.positions[stop:]])
    for seam in (first, first + len(own)):  # the bar across it is counted through
        if piece.indices.start < seam < piece.indices.stop + len(times) - len(beats.times):
            upbeats = int(np.argmax(np.append(positions[seam:], 1) == 1))
            positions[seam : seam + upbeats] = positions[seam - 1] + 1 + np.arange(upbeats)
    loose = tuple(each for each in beats.loose_starts if each != piece.start)
    return replace(beats, times=times, positions=positions, firm_bars=True, loose_starts=loose)


def with_downbeats_shifted(beats: Beats, time: float, shift: int) -> Beats:
    """The downbeats of the piece at `time`, moved by `shift` beats."""
    piece = piece_at(beats, beats.times[nearest_beat(beats, time)]).indices
    metre, own, positions = _metre_at(beats, piece.start), beats.positions[piece], beats.positions.copy()
    before = (own[0] - 1 - np.arange(shift, 0, -1)) % metre + 1
    after = (own[-1] + np.arange(-shift)) % metre + 1
    positions[piece] = np.concatenate([before, own, after])[max(-shift, 0) :][: len(piece)]
    return replace(beats, positions=positions)


def _nearest_downbeat(beats: Beats, time: float) -> float:
    """In seconds. A tie in beats goes to the later one, so that sections keep their lengths."""
    downbeats = np.flatnonzero(beats.positions == 1)
    if not len(downbeats):
        return time
    at = np.interp(time, beats.times, np.arange(len(beats.times)))
    return float(beats.times[downbeats[np.abs(downbeats - at - 0.01).argmin()]])


def _snapped(segments: Segments, times: list[float], beats: Beats, old: Beats | None) -> Segments:
    moves = [(t, _nearest_downbeat(beats, t)) for t in times if beats.times[0] <= t <= beats.times[-1]]
    bar_seconds = float(np.median(np.diff(beats.downbeats)))
    # Boundaries that move later go last first, so that none is blocked by one still to move.
    for time, downbeat in sorted(moves, key=lambda move: -move[0] if move[1] > move[0] else move[0]):
        has_changed = old is None or abs(downbeat - _nearest_downbeat(old, time)) > _TOLERANCE
        low, high = edits.boundary_range(segments, time, segments[-1].end)
        if has_changed and 1e-3 < abs(downbeat - time) < 2 * bar_seconds and low <= downbeat <= high:
            segments = edits.move_boundary(segments, time, downbeat, segments[-1].end)
    return segments


def snapped_to_bars(sections: Segments, beats: Beats, old: Beats | None = None) -> Segments:
    """Boundaries moved to their nearest downbeats; given `old` beats, only where those have changed."""
    if not sections or len(beats.downbeats) < 2:
        return sections
    fixed = {sections[0].start, sections[-1].end, *beats.piece_starts}
    times = [time for time in edits.boundaries(sections) if time not in fixed]
    sections = _snapped(sections, times, beats, old)
    phrases = all_phrases(sections)
    inner = sorted({*edits.boundaries(phrases)} - {*edits.boundaries(sections)})
    return with_phrases(sections, _snapped(phrases, inner, beats, old))
