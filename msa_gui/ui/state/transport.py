"""Playback as the window sees it: sections, loops and one timer that pulls the position."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from msa_gui.annotations import snapping
from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import index_at
from msa_gui.audio.playback.player import Player
from msa_gui.errors import PlaybackError
from msa_gui.ui.state.lane import LEVEL, MINE, STRETCH, Lane, Level
from msa_gui.ui.state.session import Session

_JUST_STARTED = 2.0  # seconds into a section within which Previous means the one before
_AROUND_DOUBT = 4.0  # seconds played on each side of a doubtful boundary
_SKIP = 5.0  # seconds, where there are no bars


class Transport(QObject):
    moved = Signal()
    state_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.player = Player()
        self.playing = False
        self.follow = True
        self._beat_clicks = self._boundary_clicks = False
        self._sounding: Segment | None = None  # the selected section, while it is what plays
        self._timer = QTimer(self, interval=33)
        self._timer.timeout.connect(self._tick)
        session.song_changed.connect(self._load)
        session.beats_changed.connect(self._update_clicks)
        session.lanes.changed.connect(self._update_clicks)
        session.lanes.selection_changed.connect(self._follow_edit)

    @property
    def position(self) -> float:
        return self._session.playhead

    def check_device(self) -> None:
        if reason := self.player.unavailable_reason():
            self._session.notices.tell("sound", f"{reason} Everything but playback works.")
        else:
            self._session.notices.dismiss("sound")

    def close(self) -> None:
        self._timer.stop()
        self.player.close()

    def toggle(self) -> None:
        if self.player.playing:
            self.player.pause()
            self._tick()
        else:
            self._attempt(self.player.play)

    def seek(self, time: float) -> None:
        self._sounding = None
        self.player.seek(time)
        self._tick()

    def rewind(self) -> None:
        self.seek(0)
        self._session.viewport.reveal(0)

    def skip(self, direction: int) -> None:
        beats = self._session.beats
        if beats and len(beats.downbeats):
            grace = 0.4 if self.playing and direction < 0 else 0  # or it could never pass the last bar line
            self.seek(snapping.step(self.position - grace, direction, beats, "bar"))
        else:
            self.seek(self.position + direction * _SKIP)
        self._session.viewport.reveal(self.position)

    def play_section(self, lane: Lane, index: int) -> None:
        self._sounding = None
        self._session.lanes.select(lane, index)
        self.play_selection()

    def play_selection(self) -> None:
        if selection := self._session.lanes.selection:
            self._sounding = section = selection.segment
            self.player.seek(section.start)  # the playhead goes there even if no sound can
            self._attempt(lambda: self.player.play(section.start, section.end))
            if not (
                section.start < self._session.viewport.end and section.end > self._session.viewport.start
            ):
                self._session.viewport.reveal(section.start)

    def play_passages(self, spans: Sequence[tuple[float, float]]) -> None:
        self._sounding = None
        self._attempt(lambda: self.player.play_passages(spans))

    def _current(self) -> tuple[Lane, int | None]:
        """The selected section while the playhead is in it, else the one under the playhead."""
        selection = self._session.lanes.selection
        lane = selection.lane if selection and selection.lane != STRETCH else self._session.lanes.main
        if selection and selection.lane == lane:
            section = selection.segment
            if section.start - 0.01 <= self.position <= section.end + 0.01:
                return lane, selection.index
        return lane, index_at(self._session.lanes.segments(lane), self.position + 0.01)

    def next_section(self) -> None:
        lane, index = self._current()
        segments = self._session.lanes.segments(lane)
        after = self.position if index is None else segments[index].start
        self._play_first(lane, [i for i, each in enumerate(segments) if each.start > after])

    def previous_section(self) -> None:
        lane, index = self._current()
        segments = self._session.lanes.segments(lane)
        before = self.position
        if index is not None and not (self.playing and before - segments[index].start > _JUST_STARTED):
            before = segments[index].start
        self._play_first(lane, [i for i, each in enumerate(segments) if each.start < before][-1:] or [0])

    def next_repeat(self) -> None:
        lane, index = self._current()
        if index is not None:
            label = self._session.lanes.segments(lane)[index].label
            if not self._play_next(lane, index, lambda each: each.label == label, itself=False):
                self._session.notices.hinted.emit("This section is not repeated.")

    def jump_to_chorus(self) -> None:
        def is_chorus(section: Segment) -> bool:
            return (section.name or section.suggestion or section.label).casefold().startswith("chorus")

        current_lane, current = self._current()
        analysis = self._session.analysis
        lanes: list[Lane] = [self._session.lanes.main, LEVEL]
        for lane in [*lanes, Level(analysis.hierarchy.suggested)] if analysis else lanes:
            started = [
                i for i, each in enumerate(self._session.lanes.segments(lane)) if each.start < self.position
            ]
            index = (
                current
                if lane == current_lane and current is not None and self.position
                else len(started) - 1
            )
            if self._play_next(lane, index, is_chorus, itself=True):
                return
        self._session.notices.hinted.emit("No section is named Chorus.")

    def next_doubt(self) -> None:
        """Select the next section with a doubtful start, going round, and play across that start."""
        session, lane = self._session, self._session.lanes.main
        doubts, segments, after = (
            session.lanes.doubtful_starts(lane),
            session.lanes.segments(lane),
            self.position,
        )
        if not doubts or not session.song:
            session.notices.hinted.emit("No boundary here is marked as doubtful.")
            return
        if (
            session.lanes.selection
            and 0 < session.lanes.selection.segment.start - after <= _AROUND_DOUBT + 0.01
        ):
            after = session.lanes.selection.segment.start  # still in the run-up to this one
        index = next((each for each in doubts if segments[each].start > after), doubts[0])
        time = segments[index].start
        start, end = max(time - _AROUND_DOUBT, 0), min(time + _AROUND_DOUBT, session.song.duration)
        self.seek(start)
        session.lanes.select(lane, index)
        self._attempt(lambda: self.player.play(start, end))
        session.viewport.reveal(time)
        session.notices.hinted.emit(
            f"Doubtful boundary {doubts.index(index) + 1} of {len(doubts)}. If it is wrong, drag it, or "
            "merge with the previous section."
        )

    def _play_next(self, lane: Lane, index: int, wanted: Callable[[Segment], bool], *, itself: bool) -> bool:
        """Play the next wanted section after `index`, going round."""
        segments = self._session.lanes.segments(lane)
        order = [*range(index + 1, len(segments)), *range(index + itself)]
        return self._play_first(lane, [i for i in order if wanted(segments[i])])

    def _play_first(self, lane: Lane, indices: list[int]) -> bool:
        found = bool(indices and self._session.lanes.segments(lane))
        if found:
            self.play_section(lane, indices[0])
        return found

    def set_looping(self, looping: bool) -> None:
        """Loops the selection if the playhead is in it, else the section under the playhead."""
        self.player.looping = looping
        if looping and self._session.song:
            selection = self._session.lanes.selection
            if not (
                selection and selection.segment.start - 0.01 <= self.position <= selection.segment.end + 0.01
            ):
                self._session.lanes.select(*self._current())
            if selection := self._session.lanes.selection:
                self._sounding = selection.segment
                self.player.set_span(selection.segment.start, selection.segment.end)
        self.state_changed.emit()

    def set_clicks(self, *, beats: bool | None = None, boundaries: bool | None = None) -> None:
        self._beat_clicks = self._beat_clicks if beats is None else beats
        self._boundary_clicks = self._boundary_clicks if boundaries is None else boundaries
        self._update_clicks(always=True)

    def select_device(self, name: str | None) -> None:
        self._attempt(lambda: self.player.select_device(name))
        self.check_device()

    def _update_clicks(self, always: bool = False) -> None:
        if not (always or self._beat_clicks or self._boundary_clicks):
            return
        beats, none = self._session.beats, np.empty(0)
        ticks = (
            (beats.times, beats.downbeats)
            if self._beat_clicks and beats and beats.has_pulse
            else (none, none)
        )
        sections = self._session.lanes.segments(self._session.lanes.main) if self._boundary_clicks else ()
        self.player.set_clicks(
            ticks[0], ticks[1], np.array([each.start for each in sections if each.start > 0])
        )

    def _follow_edit(self) -> None:
        """A section that is edited while it plays keeps playing, between its new edges."""
        selection, old = self._session.lanes.selection, self._sounding
        if old and selection and selection.lane == MINE and selection.segment != old:
            new = selection.segment
            if new.start < old.end and old.start < new.end and self.position < new.end:
                self._sounding = new
                self.player.set_span(new.start, new.end)

    def _load(self) -> None:
        self._sounding = None
        self.player.load(self._session.song)
        self._timer.start()
        self._tick()

    def _attempt(self, action: Callable[[], None]) -> None:
        try:
            action()
            self._session.notices.dismiss("sound")
        except PlaybackError as error:
            self._session.notices.tell("sound", f"{error} Everything but playback works.")
        self._tick()

    def _tick(self) -> None:
        if message := self.player.poll():
            self._session.notices.error("sound", f"{message} Choose another under Playback > Output device.")
        playing, position = self.player.playing, self.player.position
        if playing != self.playing:
            self.playing = playing
            self.state_changed.emit()
        if position != self.position:
            viewport = self._session.viewport
            was_in_view = (
                viewport.start <= self.position <= viewport.end
            )  # else the user is looking elsewhere
            self._session.playhead = position
            if playing and self.follow and was_in_view:
                viewport.reveal(position)
            self.moved.emit()
