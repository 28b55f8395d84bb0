"""Moving boundaries, by dragging, by key or by typing, and offering the same move in a section's repeats."""

import math
from dataclasses import dataclass, replace
from functools import partial

from msa_gui.annotations import edits, snapping
from msa_gui.annotations.bars import bars_between, bars_text, piece_at
from msa_gui.annotations.model import Segment, Segments
from msa_gui.annotations.text.bar_numbers import bar_range_text, parse_bar
from msa_gui.annotations.text.times import clock_text, parse_time
from msa_gui.annotations.words import display_name
from msa_gui.document.document import Document
from msa_gui.document.lane import MINE, PHRASES, PIECES, Lane
from msa_gui.errors import ParameterError

_MOST_LISTED = 3


@dataclass(frozen=True)
class _Drag:
    lane: Lane
    before: Segments
    old: float
    new: float


class BoundaryMoves:
    """A drag is previewed, and committed as one step when it ends."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._drag: _Drag | None = None
        self._moved_from: tuple[float, float] | None = None  # the last move's new time, and where it began
        document.song_changed.connect(self._forget_moves)
        document.work_changed.connect(self._forget_drag)

    def _forget_drag(self) -> None:
        """An edit by key during a drag takes the boundary where it is. Letting go must not undo that edit."""
        self._drag = None

    def _forget_moves(self) -> None:
        self._drag = self._moved_from = None

    def _owner(self, lane: Lane, time: float) -> Lane:
        """Where a phrase ends with its section, it is the section's boundary that moves."""
        is_shared = edits.touching(self._document.lanes.segments(MINE), time) != (None, None)
        return MINE if lane == PHRASES and is_shared else lane

    def _range(self, segments: Segments, time: float) -> tuple[float, float]:
        return edits.boundary_range(segments, time, self._document.duration)

    def _moved(self, segments: Segments, old: float, new: float) -> Segments:
        return edits.move_boundary(segments, old, new, self._document.duration)

    def begin_drag(self, lane: Lane, time: float) -> None:
        lane = self._owner(lane, time)
        self._drag = _Drag(lane, self._document.lanes.segments(lane), time, time)

    def drag_to(self, time: float, *, snap: bool = True) -> None:
        document = self._document
        if drag := self._drag:
            mode = document.snap if snap and drag.lane != PIECES else "nothing"  # a piece may end on no beat
            new = snapping.snap(time, document.beats, mode, *self._range(drag.before, drag.old))
            self._drag = replace(drag, new=new)
            moved = self._moved(drag.before, drag.old, new)
            document.preview(document.work_with(drag.lane, moved) if new != drag.old else None)

    def end_drag(self, *, keep: bool = True) -> None:
        drag, self._drag = self._drag, None
        if drag and keep and drag.new != drag.old:
            self._finish(drag)
        elif drag:
            self._document.preview(None)

    def nudge(self, lane: Lane, old: float, direction: int) -> None:
        lane = self._owner(lane, old)
        segments = self._document.lanes.segments(lane)
        new = snapping.step(old, direction, self._document.beats, self._document.snap)
        low, high = self._range(segments, old)
        if low <= new <= high:
            self._finish(_Drag(lane, segments, old, new))

    def move_to_time(self, lane: Lane, old: float, text: str) -> None:
        """To a typed time, to the millisecond and never snapped. Raises ParameterError."""
        low, high = self._typed_range(lane, old)
        low, high = math.ceil(low * 1000 - 1e-6) / 1000, math.floor(high * 1000 + 1e-6) / 1000
        new = parse_time(text)
        if new is None or not low <= round(new, 3) <= high:
            allowed = f"from {clock_text(low, 3)} to {clock_text(high, 3)}"
            raise ParameterError(f"Type a time {allowed}, as minutes:seconds or in seconds.")
        self._move_typed(lane, old, round(new, 3))

    def move_to_bar(self, lane: Lane, old: float, text: str) -> None:
        """To a typed bar of the piece that the boundary is in. Raises ParameterError."""
        beats, (low, high) = self._document.beats, self._typed_range(lane, old)
        grid = piece_at(beats, old + 1e-3) if beats else None
        if not (grid and (allowed := bar_range_text(grid, low, high))):
            raise ParameterError("There is no bar that this boundary could move to. Type a time instead.")
        new = parse_bar(text, grid)
        if new is None or not low <= new <= high:
            raise ParameterError(
                f"Type a bar from {allowed}. Halfway through bar 9 is 9.5; its beat 2 is 9:2."
            )
        self._move_typed(lane, old, new)

    def _typed_range(self, lane: Lane, time: float) -> tuple[float, float]:
        return self._range(self._document.lanes.segments(self._owner(lane, time)), time)

    def _move_typed(self, lane: Lane, old: float, new: float) -> None:
        if new != old:
            lane = self._owner(lane, old)
            self._finish(_Drag(lane, self._document.lanes.segments(lane), old, new))
        self._document.hint(f"The boundary is at {clock_text(new, 3)}.")

    def _finish(self, move: _Drag) -> None:
        moved = self._moved(move.before, move.old, move.new)
        self._document.commit("Move boundary", self._document.work_with(move.lane, moved))
        if move.lane != PIECES:
            self._offer_same_move(PHRASES if move.lane == PHRASES else MINE, move.old, move.new)

    def _offer_same_move(self, lane: Lane, old: float, new: float) -> None:
        if self._moved_from and self._moved_from[0] == old:  # nudges in a row add up
            old = self._moved_from[1]
        self._moved_from = (new, old)
        segments, selection = self._document.lanes.segments(lane), self._document.lanes.selection
        ending, starting = edits.touching(segments, new)
        sides = [(starting, True), (ending, False)]
        is_ending_selected = selection is not None and (selection.lane, selection.index) == (lane, ending)
        for index, start in reversed(sides) if is_ending_selected else sides:
            times = [] if index is None else edits.same_edge_of_repeats(segments, index, start=start)
            times = [time for time in times if time != new and self._owner(lane, time) == lane]
            if index is not None and times and old != new:
                text = self._offer_text(segments[index], "starts" if start else "ends", times, old, new)
                button = "Move it too" if len(times) == 1 else "Move them too"
                self._document.notices.tell(
                    "offer", text, button, partial(self._repeat, lane, times, old, new)
                )
                return

    def _offer_text(self, section: Segment, verb: str, times: list[float], old: float, new: float) -> str:
        bars = bars_between(self._document.beats, min(old, new), max(old, new))
        change = (
            f"{bars_text(bars) if bars else f'{abs(new - old):.2g} s'} {'later' if new > old else 'earlier'}"
        )
        if len(times) == 1:
            others = f"the one that {verb} at {clock_text(times[0])}"
        elif len(times) <= _MOST_LISTED:
            *first, last = map(clock_text, times)
            others = f"those that {verb[:-1]} at {', '.join(first)} and {last}"
        else:
            others = f"the other {len(times)}"
        return f"This “{display_name(section)}” now {verb} {change}. Should {others} do the same?"

    def _repeat(self, lane: Lane, times: list[float], old: float, new: float) -> None:
        document = self._document
        segments = document.lanes.segments(lane)
        for time in sorted(times, reverse=new > old):
            target = snapping.shifted_by_beats(time, old, new, document.beats)
            low, high = self._range(segments, time)
            if low <= target <= high:
                segments = self._moved(segments, time, target)
            else:
                document.hint("A repeat was left as it is: its neighbour is too short for the move.")
        self._moved_from = None
        document.commit("Move repeats", document.work_with(lane, segments))
