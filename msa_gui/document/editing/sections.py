"""Edits to sections and phrases, each one step that can be undone."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from msa_gui.annotations import edits, snapping
from msa_gui.annotations.letters import piece_prefix
from msa_gui.annotations.model import MIN_DURATION, Segment, Segments
from msa_gui.annotations.naming import name_sections
from msa_gui.annotations.overlap import free_letter, index_at, overlapping, shared_seconds
from msa_gui.annotations.phrases import (
    all_phrases,
    free_phrase_letter,
    phrases_from,
    with_first_phrase,
    with_phrases,
)
from msa_gui.annotations.words import plural
from msa_gui.audio.tags import Tags
from msa_gui.document.document import Document
from msa_gui.document.lane import LEVEL, MATCHES, MINE, PASSAGE, PHRASES, PIECES, PROPOSAL, Lane, NamedLane
from msa_gui.document.matrices import HARMONY
from msa_gui.structure.matches import find_matches


def _in_words(similarity: float) -> str:
    return "Identical" if similarity > 0.9 else "Much alike" if similarity > 0.45 else "Similar"


class Editor:
    """Edits the sections, or the phrases while one is selected."""

    def __init__(self, document: Document) -> None:
        self._document, self._lanes = document, document.lanes

    @property
    def lane(self) -> NamedLane:
        """What the tools work on: the phrases while one is selected, else the main lane."""
        lanes = self._lanes
        return PHRASES if lanes.selection and lanes.selection.lane == PHRASES else lanes.main

    @property
    def segments(self) -> Segments:
        return self._lanes.segments(self.lane)

    @property
    def index(self) -> int | None:
        """The section that an edit is about: the selected one, or with no selection the one being heard."""
        selection = self._lanes.selection
        if selection is None:
            return index_at(self.segments, self._document.playhead)
        return selection.index if selection.lane == self.lane else None

    @property
    def section(self) -> Segment | None:
        return None if (index := self.index) is None else self.segments[index]

    def _commit(self, title: str, segments: Segments, lane: Lane | None = None) -> bool:
        lane = lane or self.lane
        changed = segments != self._lanes.segments(lane)
        if changed:
            self._document.commit(title, self._document.work_with(lane, segments))
        return changed

    def _apply(self, title: str, edit: Callable[[Segments, int], Segments]) -> None:
        if (index := self.index) is not None:
            self._commit(title, edit(self.segments, index))

    # Boundaries

    def split(self, time: float | None = None) -> None:
        time = self._document.playhead if time is None else time
        time = snapping.snap(time, self._document.beats, self._document.snap)
        lane, segments = self.lane, self.segments
        if lane == PHRASES and index_at(segments, time) is None:
            segments = all_phrases(with_first_phrase(self._document.sections, time))
        if (halved := edits.split(segments, time)) == segments:
            self._document.hint(
                "Nothing to split here: move the playhead into a section, or change “Snap to”."
            )
        elif self._commit("Split", halved) and self._lanes.selection:
            # The second half is the one to give a new type.
            self._lanes.select(self.lane, index_at(self.segments, time))

    def merge(self, direction: int) -> None:
        """With its neighbour on that side. In a selected passage, all that lie mostly inside it."""
        if passage := self._lanes.segments(PASSAGE):
            self._merge_within(passage[0])
            return
        if self.lane == PHRASES and (phrase := self.section):
            edge = phrase.end if direction > 0 else phrase.start
            if edits.touching(self._document.sections, edge) != (None, None):
                self._document.hint("A phrase stays inside its section. Merge the sections first.")
                return
        self._apply("Merge", lambda segments, index: edits.merge(segments, index, index + direction))

    def _merge_within(self, passage: Segment) -> None:
        for lane in (self._lanes.main, PHRASES):
            segments = self._lanes.segments(lane)
            inside = [
                i for i, each in enumerate(segments) if shared_seconds(each, passage) > each.duration / 2
            ]
            if len(inside) > 1:
                for _ in inside[1:]:
                    segments = edits.merge(segments, inside[0], inside[0] + 1)
                merged = segments[inside[0]]
                if (
                    lane == PHRASES
                    and len(overlapping(self._document.sections, merged.start, merged.end)) > 1
                ):
                    break
                self._commit("Merge", segments, lane)
                self._lanes.select(PHRASES if lane == PHRASES else MINE, inside[0])
                return
        self._document.hint("Select two or more sections to merge, or phrases of one section.")

    def select_own(self) -> Segment | None:
        """The section to edit. From another lane, the selection moves to the one that shares most with it."""
        selection = self._lanes.selection
        if selection and self.can_take and (index := self._index_now(selection.segment)) is not None:
            self._lanes.select(self.lane, index)
        return self.section

    def remove(self) -> None:
        self._apply("Remove phrase" if self.lane == PHRASES else "Remove section", edits.remove)

    # Phrases

    def add_phrases(self, level: int | None = None) -> None:
        """From that level, or the finest."""
        document, hierarchy = self._document, self._lanes.hierarchy
        if hierarchy is None:
            return
        before = self._document.sections
        divided = phrases_from(before, hierarchy.levels[level or max(hierarchy.levels)])
        if self._commit("Add phrases", divided, document.lanes.main) and all_phrases(before):
            text = "Your phrases were replaced, along with their names and notes."
            document.notices.tell("replaced", text, "Undo", document.undo)
        if all(len(each.phrases) < 2 for each in divided):
            self._document.hint("That level divides no section. Right-click a phrase to split it.")
        else:
            self._document.hint(
                "Phrases are edited as sections are: drag a boundary, double-click or right-click."
            )

    def start_phrase(self, time: float) -> None:
        """In a section that has none: one that fills it, to be split."""
        self._commit("Add phrase", with_first_phrase(self._document.sections, time), MINE)

    def remove_phrases(self) -> None:
        self._commit("Remove phrases", with_phrases(self._document.sections, ()), MINE)

    # Types and words

    def set_type(self, label: str | None) -> None:
        """None makes a new type."""
        if self.lane == PHRASES:
            label = label or free_phrase_letter(self.segments)
        prefix = piece_prefix(self.section.label) if self.section else ""
        label = label or free_letter((each.label for each in self.segments), prefix)
        self._apply("Change type", lambda segments, index: edits.set_type(segments, index, label))

    def _index_now(self, section: Segment) -> int | None:
        """An analysis may have changed the lane while the user typed: of the one that shares most with it."""
        shared = [shared_seconds(section, each) for each in self.segments]
        return shared.index(max(shared)) if any(shared) else None

    def rename(self, section: Segment, name: str, *, whole_type: bool) -> None:
        document, segments, name = self._document, self.segments, name.strip()
        piece = index_at(document.pieces, section.start)
        if piece is not None and section.label == document.pieces[piece].label and section not in segments:
            # It was the piece's placeholder, so the name is the piece's title.
            self._commit("Rename piece", edits.rename(document.pieces, piece, name), PIECES)
        elif (index := self._index_now(section)) is not None and whole_type:
            self._commit("Rename type", edits.rename_type(segments, segments[index].label, name))
        elif index is not None:
            self._commit("Rename", name_sections(segments, [index], name))

    def recolour(self, section: Segment, colour: str) -> None:
        if (index := self._index_now(section)) is not None:
            self._commit("Recolour", edits.recolour(self.segments, self.segments[index].label, colour))

    def set_note(self, section: Segment, note: str) -> None:
        if (index := self._index_now(section)) is not None:
            self._commit("Edit note", edits.set_note(self.segments, index, note.strip()))

    def set_tags(self, tags: Tags) -> None:
        """Only what was typed over is kept, so that the rest goes on following the song's file."""
        typed: dict[str, Any] = dict(tags._asdict().items() - self._document.tags._asdict().items())
        if typed:
            self._document.commit("Change title", replace(self._document.work, **typed))

    def letter_in_order(self) -> None:
        if not self._commit("Letter in order", edits.in_letter_order(self.segments)):
            self._document.hint("The letters are in order already.")

    def accept_names(self) -> None:
        if not self._commit(
            "Accept names", edits.accept_suggestions(self._document.sections), self._lanes.main
        ):
            self._document.hint("There are no suggested names to accept.")

    # Taking from other lanes

    def take_level(self) -> None:
        self.replace_all("Take level", self._lanes.segments(LEVEL))

    def replace_all(self, title: str, segments: Segments) -> None:
        if fitted := edits.editable(segments, self._document.duration):
            before = self._document.work.annotation
            self._document.commit(title, replace(self._document.work, annotation=fitted), imported=True)
            if before not in (None, fitted):
                text = "Your sections were replaced, along with their names and notes."
                self._document.notices.tell("replaced", text, "Undo", self._document.undo)

    @property
    def can_take(self) -> bool:
        selection = self._lanes.selection
        return selection is not None and selection.lane != self.lane

    def take_selection(self) -> None:
        selection = self._lanes.selection
        if selection is None or not self.can_take:
            return
        if selection.lane in (PASSAGE, MATCHES):
            taken = edits.add_sections(self.segments, selection.segments)
        elif selection.lane == PROPOSAL:  # which is in the user's terms already
            taken = edits.continue_with(self.segments, (selection.segment,))
        else:
            taken = edits.take_section(self.segments, selection.segments, selection.index)
        self._commit("Take section", edits.editable(taken, self._document.duration))
        middle = (selection.segment.start + selection.segment.end) / 2
        self._lanes.select(self._lanes.main, index_at(self.segments, middle))

    def discard(self) -> None:
        self._document.commit("Discard my sections", replace(self._document.work, annotation=None))

    # Passages

    def select_passage(self, first: float, second: float, *, snap: bool = True, mode: str = "") -> None:
        """`mode` is what to snap to, in place of the user's choice."""
        mode = mode or (self._document.snap if snap else "nothing")
        times = sorted((first, second))
        start, end = (
            snapping.snap(each, self._document.beats, mode, 0, self._document.duration) for each in times
        )
        if end - start >= MIN_DURATION:
            self._lanes.select_passage(start, end)

    def mark_passage(self, *, start: bool) -> None:
        """Start or end a passage at the playhead."""
        now, passage = self._document.playhead, self._lanes.segments(PASSAGE)
        if start:
            self.select_passage(
                now, passage[0].end if passage and passage[0].end > now else self._document.duration
            )
        else:
            self.select_passage(passage[0].start if passage and passage[0].start < now else 0, now)

    def find_similar(self) -> None:
        selection = self._lanes.selection
        query = selection.segment if selection else self.section
        harmony = self._document.results.get(HARMONY)
        if query is None:
            self._document.hint("First click a section, or drag across the waveform.")
        elif (
            piece := self._document.shown_piece
        ) and not piece.start <= query.start < query.end <= piece.end:
            self._document.hint(
                "Repeats are found within one piece. First click the piece that holds this passage."
            )
        elif harmony is None:
            self._document.hint("Repeats can be found once the analysis has finished.")
        else:
            matches = find_matches(*harmony, query.start, query.end)
            found = [Segment(each.start, each.end, "", name=_in_words(each.similarity)) for each in matches]
            own = Segment(query.start, query.end, "", name="Original")
            lane = tuple(sorted([own, *found], key=lambda each: each.start))
            self._lanes.show_matches(lane)
            self._lanes.select(MATCHES, lane.index(own))
            self._document.hint(
                f"Found {plural(len(found), 'passage')} like it. Click one to hear it, or press R."
                if found
                else "Nothing else in the song sounds like it."
            )
