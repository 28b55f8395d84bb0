"""The open song: what is to be computed of it, and the user's work on it."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from msa_gui.annotations.model import Beats, Hierarchy, Segment, Segments
from msa_gui.annotations.phrases import all_phrases, with_phrases
from msa_gui.audio.song import Song
from msa_gui.document.analyser import Analyser
from msa_gui.document.history import History, State
from msa_gui.document.lane import LEVEL, PHRASES, PIECES, Lane
from msa_gui.document.lanes import Lanes
from msa_gui.document.matrices import matrix_results, section_results
from msa_gui.document.notices import Notices
from msa_gui.document.piece_view import PIECE_RESULT, PieceView
from msa_gui.document.piece_work import filled_in, with_pieces
from msa_gui.document.planning import has_same_beats, known_pieces, plan_for, saved_hierarchy
from msa_gui.document.project.file import Practice, Project, SavedView
from msa_gui.document.viewport import Viewport
from msa_gui.document.work import BEAT_SETTINGS, Work
from msa_gui.files.fingerprint import stamp
from msa_gui.pipeline.analysis import Analysis, song_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.ui.head_start import begun_runner
from msa_gui.ui.state.jobs import Jobs

_LIKELY_ONE_PIECE = 600  # seconds; up to here the matrices are begun before the pieces are known


def _shape(work: Work) -> tuple[object, ...]:
    """All but its words and colours: what an offer to move boundaries rests on."""
    sections = work.annotation or ()
    parts = [(each.start, each.end, each.label) for each in (*sections, *all_phrases(sections))]
    return parts, replace(work.edits, annotation=None)


class Document(QObject):
    song_changed = Signal()
    beats_changed = Signal()
    settings_changed = Signal()  # parameters, features shown, snapping
    work_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs, self.notices, self.viewport = Jobs(self), Notices(self), Viewport(self)
        self.analyser = Analyser(self.jobs, self.notices, self)
        self.analyser.result_changed.connect(self._take_result)
        self._piece_view = PieceView(self.analyser, self.viewport)
        self.matrix_viewport = self._piece_view.matrix_viewport
        self.lanes = Lanes(self.analyser, lambda: self.playhead, self)
        self.song: Song | None = None
        self.project_path: Path | None = None
        self.project_stamp: tuple[int, ...] | None = None  # of that file, when last read or written
        self.history = History(State(Work(), Parameters()))
        self.features: tuple[str, ...] = ("atm",)  # of the matrices
        self.snap = "bar"
        self.playhead, self.practice = 0.0, Practice()  # the transport keeps them current
        self.extra_matrices: frozenset[str] = frozenset()
        self._opened: Project | None = None
        self._saved: State | None = None

    def open(self, song: Song, project: Project, path: Path | None, *, unsaved: bool = False) -> None:
        """Show `song` with the state in `project`, which was read from `path` if it has a file."""
        self.analyser.reset(begun_runner(song))
        self.notices.dismiss(*self.notices.shown.keys() - {"sound", "recovery"})
        self.song, self._opened, self.project_path = song, project, path
        self.history = History(State(project.work, project.parameters))
        self._saved = None if unsaved else self.history.state
        view = project.view
        self.features, self.snap = view.features, view.snap
        self.lanes.reset(project.work, view.level)
        self._piece_view.reset(analysed=project.hierarchy is not None)
        self.playhead, self.practice = view.position, view.practice
        if project.beats and project.hierarchy:
            self._preload(project.beats, project.hierarchy)
        self.viewport.reset(song.duration)
        self.viewport.show(view.start, (view.end or song.duration) - view.start)
        if song.warnings:
            self.notices.tell("song", " ".join(song.warnings))
        self._refresh()  # first, so that the analysis does not wait for the sound device
        self.song_changed.emit()
        for signal in (
            self.beats_changed,
            self.lanes.changed,
            self.lanes.selection_changed,
            self.work_changed,
        ):
            signal.emit()

    # Analysis

    @property
    def analysis(self) -> Analysis | None:
        return self.analyser.result("sections")

    @property
    def beats(self) -> Beats | None:
        return self.analyser.result("beats")

    @property
    def parameters(self) -> Parameters:
        return self.history.state.parameters

    def set_parameters(self, **changes: Any) -> None:
        """One step that can be undone. Of these, only corrections to the beats count as the user's work."""
        parameters = replace(self.parameters, **changes)
        work = replace(self.work, **{name: getattr(parameters, name) for name in BEAT_SETTINGS})
        name, *others = changes
        if name in BEAT_SETTINGS:
            self.history.commit("Change beats", State(work, parameters))
        else:
            title = "Change parameters" if others else f"Change {name.replace('_', ' ')}"
            self.history.commit(title, State(work, parameters), adds_up=not others)
        self._state_moved()

    def show_features(self, features: tuple[str, ...]) -> None:
        self.features = features
        self._refresh()

    def show_extra_matrix(self, name: str, shown: bool) -> None:
        self.extra_matrices = self.extra_matrices | {name} if shown else self.extra_matrices - {name}
        self._refresh()

    def set_snap(self, mode: str) -> None:
        self.snap = mode
        self.settings_changed.emit()

    def plan(self, method: str | None = None) -> Plan:
        song, opened = self.song, self._opened
        assert song and opened
        parameters = replace(self.parameters, method=method) if method else self.parameters
        return plan_for(song_stage(lambda: song, opened.fingerprint), opened, self.work, parameters)

    def matrix_plan(self) -> PiecePlan:
        """Of the piece that the matrices show, or of the whole song."""
        return self.plan().piece(self.piece.start, self.piece.end) if self.piece else self.plan()

    def hierarchy_stage(self, method: str) -> Stage[Hierarchy]:
        assert self._opened
        plan = self.plan(method)
        return saved_hierarchy(plan, self._opened) or plan.hierarchy

    @property
    def _pieces(self) -> Segments | None:
        """None until they are known."""
        known = known_pieces(self._opened, self.work) if self._opened else None
        if known is None and self.analyser.is_current("pieces"):
            return self.analyser.result("pieces")
        return known

    @property
    def piece(self) -> Segment | None:
        """Of a long recording: the one that the matrices show."""
        return self._piece_view.shown

    def follow_view(self) -> None:
        """Give the matrices the piece that is now in view."""
        if self._piece_view.in_view(self._pieces or (), self.playhead) != self.piece:
            self._refresh()

    def _refresh(self) -> None:
        if self.song and self._opened:
            plan, pieces = self.plan(), self._pieces
            self._piece_view.show(self._piece_view.in_view(pieces or (), self.playhead))
            saved = saved_hierarchy(plan, self._opened)
            first = {"pieces": plan.pieces} if known_pieces(self._opened, self.work) is None else {}
            first |= self._piece_view.results(plan, pieces) if pieces and not saved else {}
            first |= section_results(plan, saved or plan.hierarchy, self.song.path)
            may_begin = pieces is not None or self.song.duration <= _LIKELY_ONE_PIECE
            matrices = matrix_results(self.matrix_plan(), self.features, self.extra_matrices)
            self.analyser.want(first, matrices if may_begin else {})
        self.settings_changed.emit()

    def _preload(self, beats: Beats, hierarchy: Hierarchy) -> None:
        assert self.song
        path, duration, used = self.song.path, self.song.duration, self.parameters.as_used()
        self.analyser.preload("beats", beats)
        self.analyser.preload("sections", Analysis(path, duration, hierarchy, beats, used, ()))

    def _show_pieces_so_far(self) -> None:
        if (pieces := self._pieces) and not self.analyser.is_current("sections"):
            beats, hierarchy, ready = self._piece_view.so_far(pieces, self.parameters.max_level)
            self._preload(beats, hierarchy)
            before = self.work
            self.history.amend(
                partial(filled_in, blocks=ready, pieces=pieces, level=self.lanes.segments(LEVEL))
            )
            self.beats_changed.emit()
            self.lanes.show_work(self.work)
            if self.work != before:
                self._refresh()
                self.work_changed.emit()

    def _take_result(self, name: str) -> None:
        if name == "pieces":
            self._refresh()
        if name == "pieces" or name.startswith(PIECE_RESULT):
            self._show_pieces_so_far()
        if name == "beats":
            self.beats_changed.emit()
        elif name == "sections" and self.analysis:
            if self.analysis.warnings:
                self.notices.tell("analysis", " ".join(self.analysis.warnings))
            else:
                self.notices.dismiss("analysis")

    # The user's work

    @property
    def work(self) -> Work:
        return self.history.state.work

    @property
    def has_unsaved_work(self) -> bool:
        if self.song is None:
            return False
        if self._saved is None or self.work.edits != self._saved.work.edits:
            return True
        return self.project_path is not None and self.parameters != self._saved.parameters

    def work_with(self, lane: Lane, segments: Segments) -> Work:
        """The work with one of the lanes that can be edited replaced."""
        if lane == PIECES:
            return with_pieces(self.work, self._pieces or (), segments, self.viewport.duration)
        if lane == PHRASES:
            segments = with_phrases(self.work.annotation or (), segments)
        return replace(self.work, annotation=segments)

    def preview(self, work: Work | None) -> None:
        """Show an edit that is under way. None drops it."""
        self.lanes.show_work(work or self.work)

    def commit(self, title: str, work: Work) -> None:
        parameters = replace(self.parameters, **{name: getattr(work, name) for name in BEAT_SETTINGS})
        keeps_offers = _shape(work) == _shape(self.work)
        self.history.commit(title, State(work, parameters))
        self._state_moved(keeps_offers=keeps_offers)

    def undo(self) -> None:
        self.history.undo()
        self._state_moved()

    def redo(self) -> None:
        self.history.redo()
        self._state_moved()

    def _state_moved(self, *, keeps_offers: bool = False) -> None:
        self.notices.dismiss("replaced", "import", *(() if keeps_offers else ("offer", "snap")))
        self._refresh()
        self.lanes.show_work(self.work)
        self.work_changed.emit()

    def as_project(self) -> Project:
        assert self.song and self._opened
        analysis = self.analysis if self.analyser.is_current("sections") else None
        beats, hierarchy = (analysis.beats, analysis.hierarchy) if analysis else (None, None)
        opened = self._opened
        if not analysis and self.parameters == opened.parameters and has_same_beats(opened, self.work):
            beats, hierarchy = opened.beats, opened.hierarchy
        view = SavedView(
            self.lanes.chosen_level,
            self.viewport.start,
            self.viewport.end,
            self.playhead,
            self.features,
            self.snap,
            self.practice,
        )
        audio = self.song.path.absolute()
        return Project(
            audio, opened.fingerprint, self.song.duration, self.work, self.parameters, beats, hierarchy, view
        )

    def mark_saved(self, path: Path) -> None:
        self.project_path, self.project_stamp, self._saved = path, stamp(path), self.history.state
        self.work_changed.emit()
