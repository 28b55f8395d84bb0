"""Playback as the window sees it: sections, loops and one timer that pulls the position."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from msa_gui.annotations import snapping
from msa_gui.annotations.arrangement import arranged_beats
from msa_gui.annotations.model import MIN_DURATION, Segment, Segments
from msa_gui.annotations.overlap import PLAYHEAD_TOLERANCE, index_at
from msa_gui.audio.playback.clicks import Strokes
from msa_gui.audio.playback.count_in import count_in
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.playback.player import CountInFactory, Player
from msa_gui.audio.splice import Splice
from msa_gui.document.document import Document
from msa_gui.document.lane import LEVEL, MINE, PASSAGE, PHRASES, Lane, Selection
from msa_gui.document.project.file import Practice
from msa_gui.errors import PlaybackError

_SKIP = 5.0  # seconds, where there are no bars
_EDITS = ((LEVEL, MINE), (MINE, MINE), (PHRASES, PHRASES))  # the lane of a section before and after one


def _span(section: Segment) -> tuple[float, float]:
    """Seconds, at least MIN_DURATION apart: a shorter loop takes longer to time-stretch than to play."""
    return section.start, max(section.end, section.start + MIN_DURATION)


class Transport(QObject):
    """`playing`, `loop` and `pace` are read back from the player, so what is shown is what is heard."""

    moved = Signal()
    state_changed = Signal()
    loop_changed = Signal()
    practice_changed = Signal()  # the pace, or whether to count in

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document, self._lanes = document, document.lanes
        self.player = Player()
        self.playing = self.counting_in = self.counts_in = False
        self.loop: Segments = ()  # a passage, or a pair of them from a matrix; empty if Loop is off
        self.pace = Pace()
        self.follow = True
        self.splice: Splice | None = None  # an arrangement that the player has in place of the song
        self._clicks = {"beats": False, "boundaries": False, "chords": False}
        self._strokes: Strokes = ()
        self._playing_selection: Selection | None = None
        self._timer = QTimer(self, interval=33)
        self._timer.timeout.connect(self._tick)
        self._before_click: tuple[Segments, bool] = ((), False)  # the loop, and whether it was playing
        self.loop_changed.connect(self._store_practice)
        self.practice_changed.connect(self._store_practice)
        document.song_changed.connect(self._load)
        for signal in (document.beats_changed, document.chords.changed, self.practice_changed):
            signal.connect(self._update_strokes)
        document.lanes.changed.connect(self._update_clicks)
        document.lanes.changed.connect(self._update_span_after_edit)

    @property
    def position(self) -> float:
        return self._document.playhead

    def close(self) -> None:
        self._timer.stop()
        self.player.close()

    def toggle(self) -> None:
        if self.player.playing:
            self.player.pause()
            self._tick()
        else:
            self._try_player(lambda: self.player.play(counter=self._counter))

    def load_splice(self, splice: Splice, time: float, *, play: bool) -> None:
        """From `time` in the arrangement, until a command that is about the song itself."""
        self._playing_selection, self.player.looping = None, False
        self._give_player(splice)
        self.player.seek(time)
        if play:
            self._try_player(self.player.play)
        self._tick()

    def leave_splice(self) -> None:
        """Paused, at the same place in the song."""
        if self.splice:
            self._give_player(None)
            self.player.seek(self.position)
            self._tick()

    def _give_player(self, splice: Splice | None) -> None:
        self.splice = splice
        self.player.load(splice.song if splice else self._document.song)
        self.player.pace = self.pace
        self._update_clicks()
        self.state_changed.emit()

    def seek(self, time: float) -> None:
        """Seeking to before a loop keeps it, and playback runs into it. Seeking past it turns Loop off."""
        goes_on = self.splice and self.playing
        self.leave_splice()
        was_looping, selection = bool(self.loop), self._lanes.selection
        way_back = " Shift+L brings it back." if selection and self.is_looping(selection.segment) else ""
        self.player.seek(time)
        (self.toggle if goes_on else self._tick)()
        if not self.loop:
            self._playing_selection = None
            if was_looping:
                self._document.hint(f"Loop is off, as the playhead has left it.{way_back}")

    def rewind(self) -> None:
        self.seek(0)
        self._document.viewport.reveal(0)

    def skip(self, direction: int) -> None:
        beats = self._document.beats
        if beats and len(beats.downbeats):
            grace = 0.4 if self.playing and direction < 0 else 0  # or it could never pass the last bar line
            self.seek(snapping.step(self.position - grace, direction, beats, "bar"))
        else:
            self.seek(self.position + direction * _SKIP)
        self._document.viewport.reveal(self.position)

    def play_section(self, lane: Lane, index: int) -> None:
        self._before_click = (self.loop, self.playing)
        self._lanes.select(lane, index)
        self.play_selection()

    def undo_click(self) -> None:
        """Undo the first click of a double click, which must not start playback or move the loop."""
        loop, was_playing = self._before_click
        if not was_playing:
            self.player.pause()
        if len(loop) == 1 and loop != self.loop:
            self._playing_selection = None
            self.player.seek(loop[0].start)
            self.player.set_span(*_span(loop[0]))
        self._tick()

    def play_selection(self) -> None:
        if selection := self._lanes.selection:
            self.leave_splice()
            self._playing_selection, section = selection, selection.segment
            self._try_player(lambda: self.player.play(*_span(section), self._counter))
            viewport = self._document.viewport
            if not (section.start < viewport.end and section.end > viewport.start):
                viewport.reveal(section.start)

    def play_passages(self, spans: Sequence[tuple[float, float]]) -> None:
        self.leave_splice()
        self._playing_selection = None
        self._try_player(lambda: self.player.play_passages(spans))

    def current_section(self) -> tuple[Lane, int | None]:
        """The selected section while the playhead is in it, else the one under the playhead."""
        selection = self._lanes.selection
        lane = selection.lane if selection and selection.lane != PASSAGE else self._lanes.main
        if selection and selection.lane == lane and self._is_in(selection.segment):
            return lane, selection.index
        return lane, index_at(self._lanes.segments(lane), self.position + PLAYHEAD_TOLERANCE)

    def _is_in(self, section: Segment) -> bool:
        return section.start - PLAYHEAD_TOLERANCE <= self.position <= section.end + PLAYHEAD_TOLERANCE

    # Loops. One that is not a section is the selected range, so it survives turning Loop off.

    def is_looping(self, section: Segment) -> bool:
        return any(
            abs(each.start - section.start) + abs(each.end - section.end) < PLAYHEAD_TOLERANCE
            for each in self.loop
        )

    def set_looping(self, looping: bool) -> None:
        """Loops the selection if the playhead is in it, else the section there, else the whole song."""
        if looping == bool(self.loop):
            return
        if not looping:
            self._playing_selection = None
            self.player.looping = False
            if len(self.loop) == 1:
                self.player.set_span(0, 0)  # play on into the rest of the song
            self._tick()
            return
        if not (self._lanes.selection and self._is_in(self._lanes.selection.segment)):
            self._lanes.select(*self.current_section())
        if not self._lanes.selection:
            self._lanes.select_passage(0, self._document.duration)
        self._loop_in_place()
        self._document.hint(
            "Drag the loop's handles, Shift-click a section to take it in, or click before it for a run-up."
        )

    def restart_loop(self) -> None:
        self._try_player(lambda: self.player.play(*_span(self.loop[0]), self._counter))

    def loop_selection(self) -> None:
        """Without a jump, if the selection is already playing."""
        selection = self._lanes.selection
        self.leave_splice()
        if selection and self.playing and self._is_in(selection.segment):
            self._loop_in_place()
        elif selection:
            self.player.looping = True
            self.play_selection()

    def extend_loop(self, lane: Lane, index: int) -> None:
        """Loop from what is looped or selected to this section. One inside the loop becomes its end."""
        section, selection = self._lanes.segments(lane)[index], self._lanes.selection
        old = self.loop[0] if self.loop else selection.segment if selection else section
        start, end = min(old.start, section.start), section.end
        if section.start < old.start - PLAYHEAD_TOLERANCE:
            end = max(end, old.end)
        if end - start < section.duration + PLAYHEAD_TOLERANCE:
            self._lanes.select(lane, index)
        else:
            self._lanes.select_passage(start, end)
        self.loop_selection()

    def move_loop_edge(self, time: float, *, start: bool, snap: bool = True) -> None:
        if len(self.loop) != 1:
            return
        document, [old] = self._document, self.loop
        low, high = (0, old.end - MIN_DURATION) if start else (old.start + MIN_DURATION, document.duration)
        time = snapping.snap(time, document.beats, document.snap if snap else "nothing", low, high)
        self._lanes.select_passage(*((time, old.end) if start else (old.start, time)))
        self._loop_in_place()

    def _loop_in_place(self) -> None:
        if selection := self._lanes.selection:
            goes_on = self.splice and self.playing
            self.leave_splice()
            self._playing_selection = selection
            self.player.looping = True
            self.player.set_span(*_span(selection.segment))
            if goes_on:
                self._try_player(self.player.play)
            self._tick()

    # Speed, pitch and clicks

    def set_pace(self, pace: Pace) -> None:
        self.player.pace = pace
        self._tick()

    def set_count_in(self, counts_in: bool) -> None:
        self.counts_in = counts_in
        self.practice_changed.emit()

    @property
    def _counter(self) -> CountInFactory | None:
        beats = self._document.beats
        beats = arranged_beats(self.splice.arrangement, beats) if beats and self.splice else beats
        return partial(count_in, beats) if self.counts_in else None

    def set_clicks(self, kind: Literal["beats", "boundaries", "chords"], on: bool) -> None:
        self._clicks[kind] = on
        self._update_strokes()
        self._update_clicks(always=True)

    @property
    def clicks_on_beats(self) -> bool:
        return self._clicks["beats"]

    def select_device(self, name: str | None) -> None:
        self._try_player(lambda: self.player.select_device(name))
        if reason := self.player.unavailable_reason():
            self._document.notices.tell("sound", f"{reason} Everything but playback works.")
        else:
            self._document.notices.dismiss("sound")

    def _update_strokes(self) -> None:
        chords, self._strokes = self._document.chords, ()
        if self._clicks["chords"] and chords.shown and chords.track:
            from msa_gui.annotations.chords.strokes import strokes

            self._strokes = strokes(chords.track.chords, self._document.beats, self.pace.semitones)
        self._update_clicks()

    def _update_clicks(self, always: bool = False) -> None:
        if not (always or any(self._clicks.values())):
            return
        beats, times, downbeats = self._document.beats, np.empty(0), np.empty(0)
        if self._clicks["beats"] and beats and beats.has_pulse:
            times, downbeats = beats.times, beats.downbeats
        sections = self._document.sections if self._clicks["boundaries"] else ()
        boundaries = np.array([each.start for each in sections if each.start > 0])
        strokes = self._strokes
        if self.splice:
            arranged = self.splice.arrangement.arranged
            times, downbeats, boundaries = (arranged(each)[0] for each in (times, downbeats, boundaries))
            heard = zip(*arranged(np.array([time for time, _ in strokes])), strict=True)
            strokes = [(time, strokes[index][1]) for time, index in heard]
        self.player.set_clicks(times, downbeats, boundaries, strokes)

    def _update_span_after_edit(self) -> None:
        """A section that is edited while it plays keeps playing, between its new edges."""
        selection, playing = self._lanes.selection, self._playing_selection
        if not (selection and playing and (playing.lane, selection.lane) in _EDITS):
            return
        old, new = playing.segment, selection.segment
        if old not in selection.segments and new.start < old.end and max(old.start, self.position) < new.end:
            self._playing_selection = selection
            self.player.set_span(*_span(new))
            self._tick()

    def _store_practice(self) -> None:
        loop = _span(self.loop[0]) if len(self.loop) == 1 else ()
        self._document.practice = Practice(loop, self.pace, self.counts_in)

    def _load(self) -> None:
        practice, self._playing_selection, self.splice = self._document.practice, None, None
        self.player.load(self._document.song)
        self.player.pace = practice.pace
        if practice.loop:
            self._lanes.select_passage(*practice.loop)
            self._loop_in_place()
        self.set_count_in(practice.count_in or self.counts_in)
        self._timer.start()
        self._tick()

    def _try_player(self, action: Callable[[], None]) -> None:
        try:
            action()
            self._document.notices.dismiss("sound")
        except PlaybackError as error:
            self._document.notices.tell("sound", f"{error} Everything but playback works.")
        self._tick()

    def _tick(self) -> None:
        if message := self.player.poll():
            self._document.notices.error("sound", f"{message} Choose another under Playback > Output device.")
        playing, counting_in, position = self.player.playing, self.player.counting_in, self.player.position
        position = self.splice.arrangement.song_time(position) if self.splice else position
        if (playing, counting_in) != (self.playing, self.counting_in):
            self.playing, self.counting_in = playing, counting_in
            self.state_changed.emit()
        loop = tuple(Segment(start, end, "") for start, end in self.player.spans if self.player.looping)
        if loop != self.loop or self.player.looping != bool(loop):
            self.loop, self.player.looping = loop, bool(loop)
            self.loop_changed.emit()
        if self.player.pace != self.pace:
            self.pace = self.player.pace
            self.practice_changed.emit()
        if position != self.position:
            viewport = self._document.viewport
            was_in_view = viewport.start <= self.position <= viewport.end  # else the user looks elsewhere
            self._document.playhead = position
            if playing and self.follow and was_in_view:
                viewport.reveal(position)
            self.moved.emit()
