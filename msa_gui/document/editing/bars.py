"""The user's intents to mend beats and bars, and the offer to move their sections along."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from msa_gui.annotations import bar_mending, edits
from msa_gui.annotations.model import Beats, Segment, Segments
from msa_gui.annotations.overlap import overlapping
from msa_gui.annotations.phrases import all_phrases
from msa_gui.document.document import Document
from msa_gui.document.lane import PIECES
from msa_gui.document.piece_work import pieces_with_given_beats, with_beats_of


def _times(sections: Segments) -> set[float]:
    return {*edits.boundaries(sections), *edits.boundaries(all_phrases(sections))}


class BarEditor(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._settled: tuple[Segments | None, Beats | None] = (
            None,
            None,
        )  # sections, and the beats they sit on
        self._work = document.work
        document.song_changed.connect(self._forget)
        document.work_changed.connect(self._note_lost_mends)
        document.work_changed.connect(self._note_sections)
        document.beats_changed.connect(self._offer_snap)

    @property
    def _current(self) -> Beats | None:
        return self._document.beats if self._document.analyser.is_current("beats") else None

    @property
    def piece(self) -> Segment | None:
        """Of a long recording: the one at the playhead, whose tempo the toolbar shows."""
        pieces = self._document.lanes.segments(PIECES)
        begun = [each for each in pieces if each.start <= self._document.playhead + 0.01]
        return begun[-1] if begun else next(iter(pieces), None)

    @property
    def beats(self) -> Beats | None:
        """What a mend starts from: the last mend, even if the analysis has yet to show it."""
        document, work = self._document, self._document.work
        is_mend = work.bar_anchors and work == work.with_beats(work.given_beats, work.bar_anchors)
        beats = self._current or (work.given_beats if is_mend and not document.piece else None)
        return beats if beats and beats.has_pulse and len(beats.times) > 1 else None

    def _mend(self, title: str, mend: Callable[[Beats], Beats], *anchors: float) -> None:
        document = self._document
        if (old := self.beats) is None:
            document.notices.hinted.emit("Bars can be mended once there are beats.")
            return
        new = mend(old)
        if (new.times.tolist(), new.positions.tolist()) == (old.times.tolist(), old.positions.tolist()):
            document.notices.hinted.emit("The bars there are like that already.")
            return
        kept = {each for each in document.work.bar_anchors if not anchors[0] <= each <= anchors[-1]}
        work, pieces = document.work, document.lanes.segments(PIECES)
        if pieces and work == work.with_beats(work.given_beats, work.bar_anchors):
            # The other pieces go on as they were found, and need no new analysis.
            beat = new.times[bar_mending.nearest_beat(new, (anchors[0] + anchors[-1]) / 2)]
            mended = overlapping(pieces, beat, beat + 1e-6)
            work = with_beats_of(
                work, new, (*pieces_with_given_beats(work, pieces), *mended), {*kept, *anchors}
            )
        else:
            work = work.with_beats(new, tuple(sorted({*kept, *anchors})))
        document.commit(title, work)
        document.notices.hinted.emit("The analysis runs again on the new bars. Your own sections stay.")

    def start_bar(self, time: float) -> None:
        anchors = self._document.work.bar_anchors
        self._mend("Bar starts here", partial(bar_mending.with_bar_at, time=time, anchors=anchors), time)

    def set_metre(self, passage: Segment, metre: int) -> None:
        start, end = passage.start, passage.end
        self._mend("Change metre", lambda beats: bar_mending.with_metre(beats, start, end, metre), start, end)

    def scale_tempo(self, passage: Segment, factor: float) -> None:
        start, end = passage.start, passage.end
        self._mend(
            "Change tempo", lambda beats: bar_mending.with_tempo(beats, start, end, factor), start, end
        )

    def move_lines(self, piece: Segment, shift: int) -> None:
        middle = (piece.start + piece.end) / 2
        self._mend(
            "Move bar lines",
            partial(bar_mending.with_lines_moved, time=middle, shift=shift),
            piece.start,
            piece.end,
        )

    def snap_sections(self, old: Beats | None = None) -> None:
        """Given `old` beats, only where the bar lines have changed."""
        document = self._document
        if (sections := document.work.annotation) and (beats := self.beats):
            snapped = bar_mending.snapped_to_bars(sections, beats, old)
            if snapped == sections:
                document.notices.hinted.emit("Your sections start on bar lines already.")
            document.commit("Snap to the bars", replace(document.work, annotation=snapped))

    def _forget(self) -> None:
        self._settled, self._work = (None, None), self._document.work

    def _note_lost_mends(self) -> None:
        document, before, self._work = self._document, self._work, self._document.work
        is_new = document.history.redo_title is None and before.pieces != self._work.pieces
        if is_new and len(self._work.bar_anchors) < len(before.bar_anchors):
            text = "The piece has outgrown the bars that you mended, so its beats are found again."
            document.notices.tell("replaced", text, "Undo", document.undo)

    def _note_sections(self) -> None:
        if (sections := self._document.work.annotation) != self._settled[0]:
            self._settled = (sections, self._current)

    def _offer_snap(self) -> None:
        """After any change of the beats; several in a row add up."""
        (sections, old), beats = self._settled, self._current
        if old is None:
            self._settled = (sections, beats)
        elif sections and beats:
            snapped = bar_mending.snapped_to_bars(sections, beats, old)
            if moved := len(_times(sections) - _times(snapped)):
                count = f"{moved} of your boundaries {'is' if moved == 1 else 'are'}"
                self._document.notices.tell(
                    "snap",
                    f"{count} no longer on a bar line.",
                    "Snap them to the bars" if moved > 1 else "Snap it to the bars",
                    partial(self.snap_sections, old),
                )
