"""The user's intents to edit, each turned into one step that can be undone."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from msa_gui.annotations import edits, snapping
from msa_gui.annotations.model import SHORTEST, Segment, Segments
from msa_gui.annotations.overlap import free_letter, index_at
from msa_gui.structure.matches import find_matches
from msa_gui.ui.state.lane import LEVEL, MATCHES, MINE, STRETCH
from msa_gui.ui.state.session import Session
from msa_gui.ui.state.transport import Transport
from msa_gui.ui.words import display_name, plural


def _in_words(likeness: float) -> str:
    return "Identical" if likeness > 0.9 else "Much alike" if likeness > 0.45 else "Similar"


class Editor(QObject):
    def __init__(self, session: Session, transport: Transport) -> None:
        super().__init__(session)
        self._session, self._transport = session, transport
        self._drag: tuple[Segments, float, float] | None = None  # the lane before, the old and new time
        self._moved_from: tuple[float, float] | None = None  # the last move's new time, and where it began
        session.song_changed.connect(self._forget_moves)
        session.work_changed.connect(self._forget_drag)

    def _forget_drag(self) -> None:
        """An edit by key during a drag takes the boundary where it is. Letting go must not undo that edit."""
        self._drag = None

    def _forget_moves(self) -> None:
        self._drag = self._moved_from = None

    @property
    def segments(self) -> Segments:
        return self._session.lanes.segments(self._session.lanes.main)

    @property
    def index(self) -> int | None:
        """The section that an edit is about: the selected one, or with no selection the one being heard."""
        selection = self._session.lanes.selection
        if selection is None:
            return index_at(self.segments, self._transport.position)
        return selection.index if selection.lane == self._session.lanes.main else None

    @property
    def section(self) -> Segment | None:
        return None if (index := self.index) is None else self.segments[index]

    def _hint(self, text: str) -> None:
        self._session.notices.hinted.emit(text)

    def _commit(self, title: str, segments: Segments) -> bool:
        changed = segments != self.segments
        if changed:
            self._session.commit(title, replace(self._session.work, annotation=segments))
        return changed

    def _apply(self, title: str, edit: Callable[[Segments, int], Segments]) -> None:
        if (index := self.index) is not None:
            self._commit(title, edit(self.segments, index))

    @property
    def _duration(self) -> float:
        return self._session.viewport.duration

    # Boundaries

    def begin_drag(self, time: float) -> None:
        self._drag = (self.segments, time, time)

    def drag_to(self, time: float, *, snap: bool = True) -> None:
        if self._drag:
            before, old, _ = self._drag
            mode = self._session.snap if snap else "nothing"
            new = snapping.snap(
                time, self._session.beats, mode, *edits.boundary_range(before, old, self._duration)
            )
            self._drag = (before, old, new)
            moved = edits.move_boundary(before, old, new, self._duration)
            self._session.preview(replace(self._session.work, annotation=moved) if new != old else None)

    def end_drag(self, *, keep: bool = True) -> None:
        drag, self._drag = self._drag, None
        if drag is None:
            return
        before, old, new = drag
        if keep and new != old:
            moved = edits.move_boundary(before, old, new, self._duration)
            self._session.commit("Move boundary", replace(self._session.work, annotation=moved))
            self._offer_same_move(old, new)
        else:
            self._session.preview(None)

    def nudge(self, direction: int, *, start: bool) -> None:
        if (section := self.section) is not None:
            self._session.lanes.select(self._session.lanes.main, self.index)
            old = section.start if start else section.end
            new = snapping.step(old, direction, self._session.beats, self._session.snap)
            low, high = edits.boundary_range(self.segments, old, self._duration)
            if low <= new <= high:
                self._commit("Move boundary", edits.move_boundary(self.segments, old, new, self._duration))
                self._offer_same_move(old, new)

    def _offer_same_move(self, old: float, new: float) -> None:
        if self._moved_from and self._moved_from[0] == old:  # nudges in a row add up
            old = self._moved_from[1]
        self._moved_from = (new, old)
        ending, starting = edits.touching(self.segments, new)
        sides = [(starting, True), (ending, False)]
        for index, start in reversed(sides) if self.index == ending else sides:
            times = [] if index is None else edits.same_edge_of_repeats(self.segments, index, start=start)
            times = [time for time in times if time != new]
            if index is not None and times and old != new:
                self._session.notices.tell(
                    "offer",
                    f"“{display_name(self.segments[index])}” has {plural(len(times), 'repeat')}. "
                    f"Move the {'start' if start else 'end'} there in the same way?",
                    "Move the repeats",
                    partial(self._move_repeats, times, old, new),
                )
                return

    def _move_repeats(self, times: list[float], old: float, new: float) -> None:
        segments = self.segments
        for time in sorted(times, reverse=new > old):
            target = snapping.moved_alike(time, old, new, self._session.beats)
            low, high = edits.boundary_range(segments, time, self._duration)
            if low <= target <= high:
                segments = edits.move_boundary(segments, time, target, self._duration)
            else:
                self._hint("A repeat was left as it is: its neighbour is too short for the move.")
        self._moved_from = None
        self._commit("Move repeats", segments)

    def split(self, time: float | None = None) -> None:
        time = self._transport.position if time is None else time
        time = snapping.snap(time, self._session.beats, self._session.snap)
        if self._commit("Split", edits.split(self.segments, time)):
            if self._session.lanes.selection:  # the second half is the one to give a new type
                self._session.lanes.select(MINE, index_at(self.segments, time))
        else:
            self._hint("Nothing to split here: move the playhead into a section, or change Snap.")

    def merge(self, direction: int) -> None:
        self._apply("Merge", lambda segments, index: edits.merge(segments, index, index + direction))

    def remove(self) -> None:
        self._apply("Remove section", edits.remove)

    # Types and words

    def set_type(self, label: str | None) -> None:
        """None makes a new type."""
        label = label or free_letter(each.label for each in self.segments)
        self._apply("Change type", lambda segments, index: edits.set_type(segments, index, label))

    def rename(self, index: int, name: str, *, whole_type: bool) -> None:
        segments, name = self.segments, name.strip()
        if whole_type:
            self._commit("Rename type", edits.rename_type(segments, segments[index].label, name))
        else:
            self._commit("Rename", edits.rename(segments, index, name))

    def recolour(self, label: str, colour: str) -> None:
        self._commit("Recolour", edits.recolour(self.segments, label, colour))

    def set_note(self, index: int, note: str) -> None:
        self._commit("Edit note", edits.set_note(self.segments, index, note.strip()))

    def accept_names(self) -> None:
        if not self._commit("Accept names", edits.accept_suggestions(self.segments)):
            self._hint("There are no suggested names to accept.")

    # Taking from other lanes

    def take_level(self) -> None:
        self.replace_all("Take level", self._session.lanes.segments(LEVEL))

    def replace_all(self, title: str, segments: Segments) -> None:
        if fitted := edits.editable(segments, self._duration):
            before = self._session.work.annotation
            self._session.commit(title, replace(self._session.work, annotation=fitted))
            if before not in (None, fitted):
                text = "Your sections were replaced, along with their names and notes."
                self._session.notices.tell("replaced", text, "Undo", self._session.undo)

    @property
    def can_take(self) -> bool:
        selection = self._session.lanes.selection
        return selection is not None and selection.lane != self._session.lanes.main

    def take_selection(self) -> None:
        selection = self._session.lanes.selection
        if selection is None or not self.can_take:
            return
        if selection.lane in (STRETCH, MATCHES):
            taken = edits.add_sections(self.segments, selection.segments)
        else:
            taken = edits.take_section(self.segments, selection.segments, selection.index)
        self._commit("Take section", edits.editable(taken, self._duration))
        middle = (selection.segment.start + selection.segment.end) / 2
        self._session.lanes.select(self._session.lanes.main, index_at(self.segments, middle))

    def discard(self) -> None:
        self._session.commit("Discard my sections", replace(self._session.work, annotation=None))

    # Stretches

    def select_stretch(self, first: float, second: float, *, snap: bool = True) -> None:
        mode = self._session.snap if snap else "nothing"
        times = sorted((first, second))
        start, end = (snapping.snap(each, self._session.beats, mode, 0, self._duration) for each in times)
        if end - start >= SHORTEST:
            self._session.lanes.select_stretch(start, end)

    def mark_stretch(self, *, start: bool) -> None:
        """Start or end a stretch at the playhead."""
        now, stretch = self._transport.position, self._session.lanes.segments(STRETCH)
        if start:
            self.select_stretch(now, stretch[0].end if stretch and stretch[0].end > now else self._duration)
        else:
            self.select_stretch(stretch[0].start if stretch and stretch[0].start < now else 0, now)

    def find_similar(self) -> None:
        selection = self._session.lanes.selection
        query = selection.segment if selection else self.section
        laplacian = self._session.analyser.result("laplacian")
        if query is None:
            self._hint("First click a section, or drag across the waveform.")
        elif laplacian is None:
            self._hint("Repeats can be found once the analysis has finished.")
        else:
            matches = find_matches(laplacian.beat_cqt, laplacian.edges, query.start, query.end)
            found = [Segment(each.start, each.end, "", name=_in_words(each.likeness)) for each in matches]
            own = Segment(query.start, query.end, "", name="Original")
            lane = tuple(sorted([own, *found], key=lambda each: each.start))
            self._session.lanes.show_matches(lane)
            self._session.lanes.select(MATCHES, lane.index(own))
            self._hint(
                f"Found {plural(len(found), 'passage')} like it. Click one to hear it, or press R."
                if found
                else "Nothing else in the song sounds like it."
            )
