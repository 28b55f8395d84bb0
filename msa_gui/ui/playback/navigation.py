"""Going from section to section: the next, its repeat, the chorus, a doubtful boundary, a piece."""

from collections.abc import Callable

from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import PLAYHEAD_TOLERANCE, latest_begun
from msa_gui.document.document import Document
from msa_gui.document.lane import LEVEL, Lane, LevelLane
from msa_gui.ui.playback.transport import Transport

_MARGIN = 0.015  # of a piece's length, on each side, so that its ends can be grabbed
_JUST_STARTED = 2.0  # seconds into a section within which Previous means the one before
_BOUNDARY_CONTEXT = 4.0  # seconds played on each side of a doubtful boundary


class Navigation:
    """Moves the playhead and the view."""

    def __init__(self, document: Document, transport: Transport) -> None:
        self._document, self._lanes, self._transport = document, document.lanes, transport

    def next_section(self) -> None:
        lane, index = self._transport.current_section()
        segments = self._lanes.segments(lane)
        after = self._transport.position if index is None else segments[index].start
        self._play_first(lane, [i for i, each in enumerate(segments) if each.start > after])

    def previous_section(self) -> None:
        """Well into a section or a loop, it restarts that one."""
        loop = self._transport.loop
        if len(loop) == 1 and self._transport.position - loop[0].start > _JUST_STARTED:
            self._transport.restart_loop()
            return
        lane, index = self._transport.current_section()
        segments, before = self._lanes.segments(lane), self._transport.position
        playing = self._transport.playing
        if index is not None and not (playing and before - segments[index].start > _JUST_STARTED):
            before = segments[index].start
        self._play_first(lane, [i for i, each in enumerate(segments) if each.start < before][-1:] or [0])

    def next_repeat(self) -> None:
        lane, index = self._transport.current_section()
        if index is not None:
            label = self._lanes.segments(lane)[index].label
            if not self._play_next(lane, index, lambda each: each.label == label, itself=False):
                self._document.hint("This section is not repeated.")

    def jump_to_chorus(self) -> None:
        def is_chorus(section: Segment) -> bool:
            return (section.name or section.suggestion or section.label).casefold().startswith("chorus")

        current_lane, current = self._transport.current_section()
        hierarchy, now = self._lanes.hierarchy, self._transport.position
        lanes: list[Lane] = [self._lanes.main, LEVEL]
        for lane in [*lanes, LevelLane(hierarchy.suggested)] if hierarchy else lanes:
            started = sum(each.start < now for each in self._lanes.segments(lane))
            index = current if lane == current_lane and current is not None and now else started - 1
            if self._play_next(lane, index, is_chorus, itself=True):
                return
        self._document.hint("No section is named Chorus.")

    def next_doubtful_boundary(self) -> None:
        """Select the next section with a doubtful start, wrapping around, and play across that start."""
        lanes, after = self._lanes, self._transport.position
        doubts, segments = lanes.doubtful_starts(lanes.main), lanes.segments(lanes.main)
        if not doubts:
            self._document.hint("No boundary here is marked as doubtful.")
            return
        selected = lanes.selection and lanes.selection.segment
        if selected and 0 < selected.start - after <= _BOUNDARY_CONTEXT + PLAYHEAD_TOLERANCE:
            after = selected.start  # playback has not reached this boundary yet
        index = next((each for each in doubts if segments[each].start > after), doubts[0])
        time = segments[index].start
        self._transport.play_passages([(time - _BOUNDARY_CONTEXT, time + _BOUNDARY_CONTEXT)])
        lanes.select(lanes.main, index)
        self._document.viewport.reveal(time)
        self._document.hint(
            f"Doubtful boundary {doubts.index(index) + 1} of {len(doubts)}. If it is wrong, drag it, or "
            "merge with the previous section."
        )

    def zoom_to_piece(self, index: int) -> None:
        piece = self._document.pieces[index]
        margin = piece.duration * _MARGIN
        self._document.viewport.show(piece.start - margin, piece.duration + 2 * margin)
        if not piece.start <= self._transport.position < piece.end:
            self._transport.seek(piece.start)
        self._document.follow_view()

    def toggle_piece_zoom(self, index: int) -> None:
        viewport, piece = self._document.viewport, self._document.pieces[index]
        before = (viewport.start, viewport.span)
        self.zoom_to_piece(index)
        if (viewport.start, viewport.span) == before and piece.duration < viewport.duration:
            viewport.show_all()

    def step_piece(self, direction: int) -> None:
        """Zoom to the next or previous piece; from the whole recording, to the one at the playhead."""
        now, shown = self._transport.position, self._document.shown_piece
        current = latest_begun(self._document.pieces, now)
        if shown in self._document.pieces and self._document.viewport.span < self._document.duration:
            current = self._document.pieces.index(shown) + direction
        if 0 <= current < len(self._document.pieces):
            self.zoom_to_piece(current)

    def _play_next(self, lane: Lane, index: int, wanted: Callable[[Segment], bool], *, itself: bool) -> bool:
        """Play the next wanted section after `index`, wrapping around."""
        segments = self._lanes.segments(lane)
        order = [*range(index + 1, len(segments)), *range(index + itself)]
        return self._play_first(lane, [i for i in order if wanted(segments[i])])

    def _play_first(self, lane: Lane, indices: list[int]) -> bool:
        found = bool(indices and self._lanes.segments(lane))
        if found:
            self._transport.play_section(lane, indices[0])
        return found
