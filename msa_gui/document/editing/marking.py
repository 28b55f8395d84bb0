"""Annotating in one pass: starting blank, marking at the playhead, and taking a mark back."""

from dataclasses import replace

from msa_gui.annotations import marks, snapping
from msa_gui.annotations.model import Segments
from msa_gui.annotations.overlap import index_at
from msa_gui.document.document import Document
from msa_gui.document.work import Work

REACTION = 0.25  # seconds from hearing a change to pressing its key
_OPENING = 4.0  # seconds within which the first mark is meant for the very beginning


class Marker:
    """Each mark is one step of undo."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._marks: list[tuple[Work, float]] = []  # the work after each mark, and the mark's time
        document.song_changed.connect(self._marks.clear)

    def start_blank(self) -> None:
        document, before = self._document, self._document.work.annotation
        document.commit("Start blank", replace(document.work, annotation=()))
        if before:
            text = "Your sections were cleared, along with their names and notes."
            document.notices.tell("replaced", text, "Undo", document.undo)

    def _snapped(self, time: float) -> float:
        document = self._document
        return snapping.snap(time, document.beats, document.snap, 0, document.duration)

    def _place(self, delay: float) -> tuple[float, float, float, str]:
        """The time meant by a key pressed now; the start and end of its piece; that piece's label."""
        document = self._document
        time = self._snapped(document.playhead - delay)
        if (index := index_at(document.pieces, time)) is None:
            later = (each.start for each in document.pieces if each.start > time)
            return time, 0, next(later, document.duration), ""
        piece = document.pieces[index]
        return time, piece.start, piece.end, piece.label

    def mark_section(self, name: str, delay: float = 0.0) -> None:
        """`delay` is the seconds of the song that have passed since the change was heard."""
        sections, (time, start, end, prefix) = self._document.sections, self._place(delay)
        is_first = not any(start < each.end and each.start <= time for each in sections)
        # A second key there names the opening again, and leaves no sliver before the first bar line.
        is_again = any(each.start == start for each in sections) and self._snapped(start) == time
        if (is_first or is_again) and self._document.playhead - start < _OPENING:
            time = start
        if not self._commit("Mark section", marks.mark_section(sections, time, name, end, prefix), time):
            self._document.hint(f"No new section begins here. {name} is marked already, or the song is over.")

    def mark_phrase(self, label: str = "", delay: float = 0.0) -> None:
        sections, time = self._document.sections, self._place(delay)[0]
        if (index := index_at(sections, time)) is not None and not sections[index].phrases:
            # A section at the very beginning starts before the first bar line, and so does its first phrase.
            start = sections[index].start
            time = start if snapping.snap(start, self._document.beats, self._document.snap) == time else time
        if not self._commit("Mark phrase", marks.mark_phrase(sections, time, label), time):
            self._document.hint(
                "First mark the section that this phrase is in."
                if index is None
                else "A phrase begins here already."
            )

    def _commit(self, title: str, sections: Segments, time: float) -> bool:
        document = self._document
        if changed := sections != document.sections:
            document.commit(title, replace(document.work, annotation=sections))
            self._marks.append((document.work, time))
        return changed

    def take_back(self) -> float | None:
        """Undo the last edit if it was a mark, and return that mark's time."""
        time = next((time for work, time in self._marks if work is self._document.work), None)
        if time is None or self._document.history.undo_title not in ("Mark section", "Mark phrase"):
            self._document.hint("The last edit was no mark, so there is none to take back. Use Undo.")
            return None
        self._document.undo()
        return time
