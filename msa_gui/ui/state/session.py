"""The open song: its parameters, the level shown, the user's work and the selection."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from msa_gui.annotations.model import Beats, Segment, Segments
from msa_gui.annotations.overlap import index_at, lettered_like
from msa_gui.audio.song import Song
from msa_gui.pipeline.analysis import Analysis, song_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.project.file import Project, SavedView, stamp
from msa_gui.project.work import BEAT_SETTINGS, History, Work
from msa_gui.ui.state.analyser import Analyser
from msa_gui.ui.state.jobs import Jobs
from msa_gui.ui.state.notices import Notices
from msa_gui.ui.state.tasks import wanted_results
from msa_gui.ui.state.viewport import Viewport

# A lane is one of these names, a method's name for the strip under its matrix, or a level's number.
MINE, LEVEL, REFERENCE, MATCHES, STRETCH = "mine", "level", "reference", "matches", "stretch"
Lane = str | int
_SLACK = 0.01  # seconds: the playhead stands on a sample, which may be just before a boundary


@dataclass(frozen=True)
class Selection:
    lane: Lane
    segments: Segments
    index: int

    @property
    def segment(self) -> Segment:
        return self.segments[self.index]

    @property
    def repeats(self) -> Segments:
        """Every section of the selected type, itself included."""
        return tuple(each for each in self.segments if each.label == self.segment.label)


class Session(QObject):
    song_changed = Signal()
    lanes_changed = Signal()
    beats_changed = Signal()
    selection_changed = Signal()
    settings_changed = Signal()  # parameters, features shown, snapping
    work_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs, self.notices, self.viewport = Jobs(self), Notices(self), Viewport(self)
        self.analyser = Analyser(self.jobs, self.notices, self)
        self.analyser.result_changed.connect(self._take_result)
        self.song: Song | None = None
        self.project_path: Path | None = None
        self.project_stamp: tuple[int, ...] | None = None  # of that file, when last read or written
        self.history = History(Work())
        self.selection: Selection | None = None
        self.features: tuple[str, ...] = ("atm",)  # of the matrices
        self.snap = "bar"
        self.playhead = 0.0  # the transport keeps it current
        self.extra_matrices: frozenset[str] = frozenset()
        self._opened: Project | None = None
        self._saved: tuple[Work, Parameters] | None = None
        self.parameters = Parameters()  # its corrections to the beats follow those of the work
        self._chosen_level: int | None = None
        self._matches: Segments = ()
        self._preview: Segments | None = None

    def open(self, song: Song, project: Project, path: Path | None, *, unsaved: bool = False) -> None:
        """Show `song` with the state in `project`, which was read from `path` if it has a file."""
        self.analyser.reset()
        self.notices.dismiss(*self.notices.shown.keys() - {"sound", "recovery"})
        self.song, self._opened, self.project_path = song, project, path
        self.history, self.parameters = History(project.work), project.parameters
        self._saved = None if unsaved else (project.work, self.parameters)
        self.selection, self._matches, self._preview = None, (), None
        view = project.view
        self._chosen_level, self.features, self.snap = view.level, view.features, view.snap
        if project.beats and project.hierarchy:
            used = project.parameters.as_used()
            self.analyser.preload("beats", project.beats)
            self.analyser.preload(
                "sections", Analysis(song.path, song.duration, project.hierarchy, project.beats, used, ())
            )
        self.viewport.reset(song.duration)
        self.viewport.show(view.start, (view.end or song.duration) - view.start)
        if song.warnings:
            self.notices.tell("song", " ".join(song.warnings))
        self.song_changed.emit()
        self._refresh()
        for signal in (self.beats_changed, self.lanes_changed, self.selection_changed, self.work_changed):
            signal.emit()

    # Analysis

    @property
    def analysis(self) -> Analysis | None:
        return self.analyser.result("sections")

    @property
    def beats(self) -> Beats | None:
        return self.analyser.result("beats")

    def set_parameters(self, **changes: Any) -> None:
        """Corrections to the beats are the user's work, and can be undone; the rest are settings."""
        self.parameters = replace(self.parameters, **changes)
        corrections = {name: getattr(self.parameters, name) for name in BEAT_SETTINGS}
        self.commit("Change beats", replace(self.work, **corrections))

    def show_features(self, features: tuple[str, ...]) -> None:
        self.features = features
        self._refresh()

    def show_extra_matrix(self, name: str, shown: bool) -> None:
        self.extra_matrices = self.extra_matrices | {name} if shown else self.extra_matrices - {name}
        self._refresh()

    def set_snap(self, mode: str) -> None:
        self.snap = mode
        self.settings_changed.emit()

    def plan(self) -> Plan:
        song, opened, work = self.song, self._opened, self.work
        assert song and opened
        same_beats = all(
            getattr(work, name) == getattr(opened.work, name) for name in (*BEAT_SETTINGS, "given_beats")
        )
        stage = song_stage(lambda: song, opened.fingerprint)
        return Plan(stage, self.parameters, work.given_beats, opened.beats if same_beats else None)

    def _refresh(self) -> None:
        if self.song and (opened := self._opened):
            plan = self.plan()
            hierarchy = plan.hierarchy
            # A project shows what was saved, whatever this release would find, until its inputs change.
            saved = Plan(plan.song, opened.parameters, opened.work.given_beats, opened.beats)
            if (kept := opened.hierarchy) and hierarchy.key == saved.hierarchy.key:
                hierarchy = Stage("saved", "", lambda: kept, stored=False)
            self.analyser.want(
                wanted_results(plan, hierarchy, self.song.path, self.features, self.extra_matrices)
            )
        self.settings_changed.emit()

    def _take_result(self, name: str) -> None:
        if name == "beats":
            self.beats_changed.emit()
        elif name == "sections" and self.analysis:
            if self.analysis.warnings:
                self.notices.tell("analysis", " ".join(self.analysis.warnings))
            else:
                self.notices.dismiss("analysis")
            self._lanes_moved()
        elif self.selection and self.selection.lane == name:
            self._lanes_moved()

    # Lanes

    @property
    def level(self) -> int:
        return self.analysis.hierarchy.nearest_level(self._chosen_level) if self.analysis else 2

    def set_level(self, level: int | None) -> None:
        """None follows the method's suggestion."""
        self._chosen_level = level
        self._lanes_moved()

    @property
    def main_lane(self) -> str:
        """The lane that the table lists, edits change and Export writes."""
        return LEVEL if self.work.annotation is None and self._preview is None else MINE

    def segments(self, lane: Lane) -> Segments:
        if lane == MINE:
            return self._preview or self.work.annotation or ()
        if lane == REFERENCE:
            return self.work.reference or ()
        if lane == MATCHES:
            return self._matches
        if lane == STRETCH:
            return self.selection.segments if self.selection and self.selection.lane == STRETCH else ()
        if lane == LEVEL or isinstance(lane, int):
            level = lane if isinstance(lane, int) else self.level
            return self.analysis.hierarchy.levels.get(level, ()) if self.analysis else ()
        if (result := self.analyser.result(lane)) is None:
            return ()
        own = result.hierarchy.levels[result.hierarchy.nearest_level(self.level)]
        return lettered_like(own, self.segments(LEVEL))

    def doubtful_starts(self, lane: Lane) -> list[int]:
        """The sections of a lane that begin where the method is unsure. Moving such a boundary settles it."""
        if not self.analysis or not (lane in (MINE, LEVEL) or isinstance(lane, int)):
            return []
        doubtful = set(self.analysis.hierarchy.doubtful)
        return [index for index, each in enumerate(self.segments(lane)) if each.start in doubtful]

    def show_matches(self, matches: Segments) -> None:
        self._matches = matches
        self._lanes_moved()

    def select(self, lane: Lane, index: int | None) -> None:
        self._set_selection(None if index is None else Selection(lane, self.segments(lane), index))

    def select_stretch(self, start: float, end: float) -> None:
        self._set_selection(Selection(STRETCH, (Segment(start, end, ""),), 0))

    def _set_selection(self, selection: Selection | None) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def _lanes_moved(self, lane: Lane | None = None) -> None:
        """Keep the selection on the same music, in `lane` if it is to change lanes."""
        if old := self.selection:
            lane = lane or old.lane
            if lane == MINE and self.main_lane == LEVEL:
                lane = LEVEL
            segments = self.segments(lane)
            start, end = old.segment.start, old.segment.end
            heard = lane != MINE and start <= self.playhead + _SLACK < end
            index = index_at(segments, self.playhead + _SLACK if heard else (start + end) / 2)
            if lane == MINE and [each.label for each in segments] == [each.label for each in old.segments]:
                index = old.index
            self.selection = None if index is None else Selection(lane, segments, index)
        self.lanes_changed.emit()
        if self.selection != old:
            self.selection_changed.emit()

    # The user's work

    @property
    def work(self) -> Work:
        return self.history.work

    @property
    def has_unsaved_work(self) -> bool:
        if self.song is None:
            return False
        if self._saved is None or self.work != self._saved[0]:
            return True
        return self.project_path is not None and self.parameters != self._saved[1]

    def preview(self, segments: Segments | None) -> None:
        """Show an edit that is under way. None drops it."""
        first = self.main_lane == LEVEL
        self._preview = segments
        self._lanes_moved(MINE if first and self.selection and self.selection.lane == LEVEL else None)

    def commit(self, title: str, work: Work) -> None:
        first = self.main_lane == LEVEL
        self.history.commit(title, work)
        self._work_moved(MINE if first and self.selection and self.selection.lane == LEVEL else None)

    def undo(self) -> None:
        self.history.undo()
        self._work_moved()

    def redo(self) -> None:
        self.history.redo()
        self._work_moved()

    def _work_moved(self, lane: Lane | None = None) -> None:
        self._preview = None
        self.parameters = replace(
            self.parameters, **{name: getattr(self.work, name) for name in BEAT_SETTINGS}
        )
        self.notices.dismiss("offer", "replaced", "import")
        self._refresh()
        self._lanes_moved(lane)
        self.work_changed.emit()

    def as_project(self) -> Project:
        assert self.song and self._opened
        analysis = self.analysis if self.analyser.is_current("sections") else None
        beats, hierarchy = (analysis.beats, analysis.hierarchy) if analysis else (None, None)
        opened = self._opened
        if not analysis and (self.parameters, self.work.given_beats) == (
            opened.parameters,
            opened.work.given_beats,
        ):
            beats, hierarchy = opened.beats, opened.hierarchy
        view = SavedView(
            self._chosen_level,
            self.viewport.start,
            self.viewport.end,
            self.playhead,
            self.features,
            self.snap,
        )
        audio = self.song.path.absolute()
        return Project(
            audio, opened.fingerprint, self.song.duration, self.work, self.parameters, beats, hierarchy, view
        )

    def mark_saved(self, path: Path) -> None:
        self.project_path, self.project_stamp, self._saved = path, stamp(path), (self.work, self.parameters)
        self.work_changed.emit()
