"""The user's intents to mend beats and bars, and the offer to move their sections along."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from msa_gui.annotations import bar_mending, edits
from msa_gui.annotations.model import Beats, Segment, Segments
from msa_gui.annotations.phrases import all_phrases
from msa_gui.ui.state.session import Session


def _times(sections: Segments) -> set[float]:
    return {*edits.boundaries(sections), *edits.boundaries(all_phrases(sections))}


class BarMender(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._settled: tuple[Segments | None, Beats | None] = (
            None,
            None,
        )  # sections, and the beats they sit on
        session.song_changed.connect(self._forget)
        session.work_changed.connect(self._note_sections)
        session.beats_changed.connect(self._offer_snap)

    @property
    def beats(self) -> Beats | None:
        """What a mend starts from: the last mend, even if the analysis has yet to show it."""
        session, work = self._session, self._session.work
        if session.analyser.is_current("beats"):
            beats = session.beats
        else:
            is_mend = work.bar_anchors and work == work.with_beats(work.given_beats, work.bar_anchors)
            beats = work.given_beats if is_mend else None
        return beats if beats and beats.has_pulse and len(beats.times) > 1 else None

    def _mend(self, title: str, mend: Callable[[Beats], Beats], *anchors: float) -> None:
        session = self._session
        if (old := self.beats) is None:
            return
        new = mend(old)
        if (new.times.tolist(), new.positions.tolist()) == (old.times.tolist(), old.positions.tolist()):
            session.notices.hinted.emit("The bars there are like that already.")
            return
        kept = {each for each in session.work.bar_anchors if not anchors[0] <= each <= anchors[-1]}
        session.commit(title, session.work.with_beats(new, tuple(sorted({*kept, *anchors}))))
        session.notices.hinted.emit("The analysis runs again on the new bars. Your own sections stay.")

    def start_bar(self, time: float) -> None:
        anchors = self._session.work.bar_anchors
        self._mend("Bar starts here", partial(bar_mending.with_bar_at, time=time, anchors=anchors), time)

    def set_metre(self, passage: Segment, metre: int) -> None:
        start, end = passage.start, passage.end
        self._mend("Change metre", lambda beats: bar_mending.with_metre(beats, start, end, metre), start, end)

    def scale_tempo(self, passage: Segment, factor: float) -> None:
        start, end = passage.start, passage.end
        self._mend(
            "Change tempo", lambda beats: bar_mending.with_tempo(beats, start, end, factor), start, end
        )

    def snap_sections(self, old: Beats | None = None) -> None:
        """Given `old` beats, only where the bar lines have changed."""
        session = self._session
        if (sections := session.work.annotation) and (beats := self.beats):
            snapped = bar_mending.snapped_to_bars(sections, beats, old)
            if snapped == sections:
                session.notices.hinted.emit("Your sections start on bar lines already.")
            session.commit("Snap to the bars", replace(session.work, annotation=snapped))

    def _forget(self) -> None:
        self._settled = (None, None)

    def _note_sections(self) -> None:
        if (sections := self._session.work.annotation) != self._settled[0]:
            self._settled = (sections, self._session.beats)

    def _offer_snap(self) -> None:
        """After any change of the beats; several in a row add up."""
        (sections, old), beats = self._settled, self._session.beats
        if old is None:
            self._settled = (sections, beats)
        elif sections and beats and self._session.analyser.is_current("beats"):
            snapped = bar_mending.snapped_to_bars(sections, beats, old)
            if moved := len(_times(sections) - _times(snapped)):
                count = f"{moved} of your boundaries {'is' if moved == 1 else 'are'}"
                self._session.notices.tell(
                    "snap",
                    f"{count} no longer on a bar line.",
                    "Snap them to the bars" if moved > 1 else "Snap it to the bars",
                    partial(self.snap_sections, old),
                )
