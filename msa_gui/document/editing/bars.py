"""Corrections to beats and bars, and the offer to move the user's sections along."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from msa_gui.annotations import bar_edits, edits
from msa_gui.annotations.model import Beats, Segment, Segments
from msa_gui.annotations.overlap import latest_begun, overlapping
from msa_gui.annotations.phrases import all_phrases
from msa_gui.document.document import Document
from msa_gui.document.piece_work import pieces_with_given_beats, with_beats_of
from msa_gui.document.results import BEATS


def _times(sections: Segments) -> set[float]:
    return {*edits.boundaries(sections), *edits.boundaries(all_phrases(sections))}


class BarEditor:
    """Corrected beats become the work's `given_beats`, and the analysis runs again on them."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._settled: tuple[Segments | None, Beats | None] = (None, None)  # sections, and their beats
        self._work = document.work
        document.song_changed.connect(self._forget)
        document.work_changed.connect(self._note_lost_corrections)
        document.work_changed.connect(self._note_sections)
        document.beats_changed.connect(self._offer_snap)

    @property
    def _current(self) -> Beats | None:
        return self._document.beats if self._document.results.is_current(BEATS) else None

    @property
    def piece(self) -> Segment | None:
        """Of a long recording: the one at the playhead, whose tempo the toolbar shows."""
        pieces = self._document.pieces
        return pieces[latest_begun(pieces, self._document.playhead)] if pieces else None

    @property
    def beats(self) -> Beats | None:
        """What a correction starts from: the last one, even if the analysis has yet to show it."""
        document, work = self._document, self._document.work
        is_corrected = work.bar_anchors and not work.has_beat_settings
        beats = self._current or (work.given_beats if is_corrected and not document.shown_piece else None)
        return beats if beats and beats.has_pulse and len(beats.times) > 1 else None

    def _correct(self, title: str, correct: Callable[[Beats], Beats], *anchors: float) -> None:
        document = self._document
        if (old := self.beats) is None:
            document.hint("Bars can be corrected once there are beats.")
            return
        new = correct(old)
        if (new.times.tolist(), new.positions.tolist()) == (old.times.tolist(), old.positions.tolist()):
            document.hint("The bars there are like that already.")
            return
        self._commit(title, new, *anchors)

    def replace_passage(self, title: str, passage: Segment, new: Beats) -> None:
        """With two or more `new` beats. The passage lies in one piece, which need have had no pulse."""
        document, start, end = self._document, passage.start, passage.end
        if start > 0 or end < document.duration:
            if old := self.beats:
                new = bar_edits.with_passage(old, new, start, end)
            elif self._current is None:
                document.hint("Bars can be corrected once there are beats.")
                return
        self._commit(title, new, start, end)

    def _commit(self, title: str, new: Beats, *anchors: float) -> None:
        document = self._document
        kept = {each for each in document.work.bar_anchors if not anchors[0] <= each <= anchors[-1]}
        work, pieces = document.work, document.pieces
        if pieces and not work.has_beat_settings:
            # The other pieces go on as they were found, and need no new analysis.
            beat = new.times[bar_edits.nearest_beat(new, (anchors[0] + anchors[-1]) / 2)]
            mended = overlapping(pieces, beat, beat + 1e-6)
            work = with_beats_of(
                work, new, (*pieces_with_given_beats(work, pieces), *mended), {*kept, *anchors}
            )
        else:
            work = work.with_beats(new, tuple(sorted({*kept, *anchors})))
        document.commit(title, work)
        document.hint("The analysis runs again on the new bars. Your own sections stay.")

    def start_bar(self, time: float) -> None:
        anchors = self._document.work.bar_anchors
        self._correct("Bar starts here", partial(bar_edits.with_bar_at, time=time, anchors=anchors), time)

    def set_metre(self, passage: Segment, metre: int) -> None:
        start, end = passage.start, passage.end
        self._correct(
            "Change metre", lambda beats: bar_edits.with_metre(beats, start, end, metre), start, end
        )

    def scale_tempo(self, passage: Segment, factor: float) -> None:
        start, end = passage.start, passage.end
        self._correct(
            "Change tempo", lambda beats: bar_edits.with_tempo(beats, start, end, factor), start, end
        )

    def shift_downbeats(self, piece: Segment, shift: int) -> None:
        middle = (piece.start + piece.end) / 2
        self._correct(
            "Move bar lines",
            partial(bar_edits.with_downbeats_shifted, time=middle, shift=shift),
            piece.start,
            piece.end,
        )

    def snap_sections(self, old: Beats | None = None) -> None:
        """Given `old` beats, only where the bar lines have changed."""
        document = self._document
        if (sections := document.work.annotation) and (beats := self.beats):
            snapped = bar_edits.snapped_to_bars(sections, beats, old)
            if snapped == sections:
                document.hint("Your sections start on bar lines already.")
            document.commit("Snap to the bars", replace(document.work, annotation=snapped))

    def _forget(self) -> None:
        self._settled, self._work = (None, None), self._document.work

    def _note_lost_corrections(self) -> None:
        document, before, self._work = self._document, self._work, self._document.work
        is_new = document.history.redo_title is None and before.pieces != self._work.pieces
        if is_new and len(self._work.bar_anchors) < len(before.bar_anchors):
            text = "The piece has outgrown the bars that you corrected, so its beats are found again."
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
            snapped = bar_edits.snapped_to_bars(sections, beats, old)
            if moved := len(_times(sections) - _times(snapped)):
                count = f"{moved} of your boundaries {'is' if moved == 1 else 'are'}"
                self._document.notices.tell(
                    "snap",
                    f"{count} no longer on a bar line.",
                    "Snap them to the bars" if moved > 1 else "Snap it to the bars",
                    partial(self.snap_sections, old),
                )
