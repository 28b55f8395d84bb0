"""The one open song. The window, the commands and the folder list all ask it what to show and write."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segment, Segments, for_export
from msa_gui.annotations.phrases import all_phrases, with_phrases
from msa_gui.audio.decode import Song, sample_rate
from msa_gui.audio.tags import Tags, all_tags, read_tags
from msa_gui.document.chords import Chords
from msa_gui.document.exploration import Exploration
from msa_gui.document.history import History, State
from msa_gui.document.lane import LEVEL, MINE, PHRASES, PIECES, Lane
from msa_gui.document.lanes import Lanes
from msa_gui.document.notices import Notices
from msa_gui.document.piece_view import PieceResult, PieceView
from msa_gui.document.piece_work import with_pieces, without_placeholders
from msa_gui.document.planning import has_same_beats, known_pieces, plan_for, saved_hierarchy
from msa_gui.document.project.file import Practice, Project, SavedView
from msa_gui.document.results import ANALYSIS, BEATS, FOUND_PIECES, Result, Results, Wanted
from msa_gui.document.saved_work import find_saved_work
from msa_gui.document.seams import Seams
from msa_gui.document.signals import PlainSignal
from msa_gui.document.viewport import Viewport
from msa_gui.document.work import BEAT_SETTINGS, Work
from msa_gui.files.fingerprint import Stamp, stamp
from msa_gui.pipeline.analysis import Analysis, analysis_stage, annotation_of, song_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.song_file import SongFile
from msa_gui.pipeline.stage import Stage
from msa_gui.pipeline.track_sheet import TrackSheet, find_sheet

_LIKELY_ONE_PIECE = 600  # seconds; up to here the matrices are begun before the pieces are known
_NO_BEATS = Beats(np.empty(0), np.empty(0, int), has_pulse=False)


def _boundaries_and_labels(work: Work) -> tuple[object, ...]:
    """An offer to move boundaries stays valid while these are the same."""
    sections = work.annotation or ()
    parts = [(each.start, each.end, each.label) for each in (*sections, *all_phrases(sections))]
    return parts, replace(work.edits, annotation=None, title=None, artist=None)


class Document:
    """A song's parameters, the user's work on it with its undo history, its project file, and what is shown.

    It says which `results` it wants and computes none by itself: an `Analyser` or `results.compute` does.
    """

    def __init__(self) -> None:
        self.song_changed, self.beats_changed, self.work_changed = (PlainSignal[()]() for _ in range(3))
        self.settings_changed = PlainSignal[()]()  # parameters, the matrices shown, snapping
        self.notices, self.viewport, self.results = Notices(), Viewport(), Results()
        self.results.changed.connect(self._take_result)
        self._piece_view = PieceView(self.results, self.viewport)
        self.matrix_viewport = self._piece_view.matrix_viewport
        self.lanes = Lanes(self.results, lambda: self.playhead)
        self.is_open = False  # the window starts without a song
        self.source = SongFile(Path())
        self.sheet = TrackSheet()  # as it was when the song was opened
        self.project_path: Path | None = None
        self.project_stamp: Stamp = None  # of the song's saved work, when last read or written
        self.history = History(State(Work(), Parameters()))
        self.exploration = Exploration(self._refresh)
        self.chords = Chords(self, self._refresh)
        self.seams = Seams(self, self._refresh)
        self.snap = "bar"
        self.playhead, self.practice = 0.0, Practice()  # the transport keeps them current
        self._opened = Project(Path(), "", 0.0)
        self._opening_warnings: tuple[str, ...] = ()
        self._saved: State | None = None
        self._has_seen = True  # the analysis or a reference, since the user's sections were begun

    def open(
        self, source: SongFile, project: Project, path: Path | None = None, *, unsaved: bool = False,
        warnings: tuple[str, ...] = (),
    ) -> None:  # fmt: skip
        """Take the state in `project`, which was read from `path` if it has a file."""
        self.source.drop_results()  # a folder may hold on to its sound, and open it again with other work
        self.results.reset(source.runner)
        self.notices.dismiss(*self.notices.shown.keys() - {"sound", "recovery"})
        self.is_open, self.source, self._opened, self.project_path = True, source, project, path
        self.history = History(State(project.work, project.parameters))
        self.sheet = find_sheet(source.path, self.duration)
        if known_pieces(project, project.work) is None:
            warnings += self.sheet.warnings
        self._saved = None if unsaved else self.history.state
        view = project.view
        self.exploration.features, self.exploration.trial, self.snap = view.features, {}, view.snap
        self.lanes.reset(project.work, view.level)
        self._piece_view.reset(analysed=project.hierarchy is not None)
        self.playhead, self.practice, self.chords.capo = view.position, view.practice, view.capo
        if project.hierarchy:
            self._preload(project.beats or project.work.given_beats or _NO_BEATS, project.hierarchy)
        self.viewport.reset(self.duration)
        self.viewport.show(view.start, (view.end or self.duration) - view.start)
        self._opening_warnings, self._has_seen = warnings, not self.lanes.blind
        if warnings:
            self.notices.tell("song", " ".join(warnings))
        self._refresh()  # first, so that the analysis does not wait for the sound device
        lanes = self.lanes
        for signal in (self.song_changed, self.beats_changed, lanes.changed, lanes.selection_changed):
            signal.emit()
        self.work_changed.emit()
        self.chords.changed.emit()

    def hint(self, text: str) -> None:
        self.notices.hinted.emit(text)

    # What is shown

    @property
    def song(self) -> Song | None:
        """The decoded sound. The window always has it; a command may never need it."""
        return self.source.song

    @property
    def duration(self) -> float:
        return self.song.duration if self.song else self._opened.duration

    @property
    def analysis(self) -> Analysis | None:
        """None until it is known, and in blind mode."""
        return None if self.lanes.blind else self.results.get(ANALYSIS)

    @property
    def beats(self) -> Beats | None:
        analysis = self.results.get(ANALYSIS)
        return self.results.get(BEATS) or (analysis.beats if analysis else None)

    @property
    def warnings(self) -> tuple[str, ...]:
        later = self.analysis.warnings if self.analysis else ()
        return tuple(dict.fromkeys(self._opening_warnings + later))

    @property
    def sections(self) -> Segments:
        """The user's own if there are any, else the chosen level of the analysis."""
        return self.lanes.segments(self.lanes.main)

    @property
    def pieces(self) -> Segments:
        """As the user corrected them, else as they were found. Empty for a single piece."""
        return self.lanes.segments(PIECES)

    @property
    def shown_piece(self) -> Segment | None:
        """Of a long recording: the one that the matrices show."""
        return self._piece_view.shown

    @property
    def tags(self) -> Tags:
        """As the user typed them, else as in the song's file."""
        return read_tags(self.source.path)._replace(**self._typed_tags)

    def sound_tags(self) -> dict[str, str]:
        """For a copy of the sound: all of the song's, with the title and artist that the user has typed."""
        return all_tags(self.source.path) | self._typed_tags

    @property
    def _typed_tags(self) -> dict[str, str]:
        return {name: text for name in Tags._fields if (text := getattr(self.work, name)) is not None}

    def annotation(
        self,
        segments: Segments | None = None,
        *,
        names: bool = False,
        tagged: bool = False,
        chords: bool = False,
    ) -> Annotation:
        """All that an export can hold, as it is shown now. `segments` default to `sections`.

        `tagged`: with the title and artist of `tags`, and not just the file's name.
        `chords`: with those, which are found now, in this thread, if they are not known yet.
        """
        segments, path = self.sections if segments is None else segments, self.source.path
        annotation = Annotation(for_export(segments, names=names), self.duration, title=path.stem)
        if analysis := self.analysis:
            analysis = replace(analysis, hierarchy=replace(analysis.hierarchy, pieces=self.pieces))
            annotation = annotation_of(analysis, segments, names=names)
        if tagged:
            annotation = replace(annotation, **self.tags._asdict())
        beats, own = self.beats or self.work.given_beats, self.work.annotation or ()
        return replace(
            annotation,
            audio_name=path.name,
            chords=self.results.runner.get(self.chords.stage()) if chords else None,
            chord_style=self.chords.style,
            chords_by="user" if self.work.chords else "analysis",
            keys_by="user" if self.work.keys else "analysis",
            beats=beats if beats and beats.has_pulse else None,
            sample_rate=annotation.sample_rate or (self.song.rate if self.song else sample_rate(path)),
            blind=self.work.blind and segments in (own, all_phrases(own)),
            edited=segments in (own, all_phrases(own), self.work.pieces),
        )

    def set_snap(self, mode: str) -> None:
        self.snap = mode
        self.settings_changed.emit()

    def set_blind(self, blind: bool) -> None:
        """Blind mode hides all that was found about form, and the references. It goes on to the next song."""
        self._has_seen |= not blind
        self.notices.dismiss("analysis", "proposal")
        self.lanes.set_blind(blind)
        self.settings_changed.emit()

    def follow_view(self) -> None:
        """Give the matrices the piece that is now in view."""
        if self._piece_view.in_view(self._known_pieces or (), self.playhead) != self.shown_piece:
            self._refresh()

    # What is computed

    def plan(self, **changes: Any) -> Plan:
        parameters = replace(self.parameters, **changes)
        song = song_stage(self.source.decode, self._opened.fingerprint)  # the file may not be there to hash
        return plan_for(song, self._opened, self.work, parameters, self.sheet)

    @property
    def matrix_parameters(self) -> Parameters:
        return replace(self.parameters, **self.exploration.trial)

    def matrix_plan(self) -> PiecePlan:
        """Of the piece that the matrices show, or of the whole song, with any parameters being tried."""
        piece, plan = self.shown_piece, self.plan(**self.exploration.trial)
        return plan.piece(piece.start, piece.end) if piece else plan

    def hierarchy_stage(self, method: str) -> Stage[Hierarchy]:
        plan = self.plan(method=method)
        return saved_hierarchy(plan, self._opened) or plan.hierarchy

    @property
    def _known_pieces(self) -> Segments | None:
        """None while they are still to be found."""
        known = known_pieces(self._opened, self.work)
        return self.results.get(FOUND_PIECES) if known is None else known

    def _refresh(self) -> None:
        if self.is_open:
            plan, pieces = self.plan(), self._known_pieces
            self._piece_view.show(self._piece_view.in_view(pieces or (), self.playhead))
            saved = saved_hierarchy(plan, self._opened)
            are_given = known_pieces(self._opened, self.work) is not None
            urgent: Wanted = {} if are_given else {FOUND_PIECES: plan.pieces}
            urgent |= self._piece_view.stages(plan, pieces) if pieces and not saved else {}
            urgent |= {BEATS: plan.beats, ANALYSIS: analysis_stage(plan, saved, self.source.path)}
            # After the sections, which they must not delay.
            urgent |= self.chords.wanted(plan) | self.seams.wanted(plan)
            may_begin = pieces is not None or self.duration <= _LIKELY_ONE_PIECE
            matrices = self.exploration.stages(self.matrix_plan())
            self.results.want(urgent, matrices if may_begin else {})
        self.settings_changed.emit()

    def _preload(self, beats: Beats, hierarchy: Hierarchy) -> None:
        used = self.parameters.as_used()
        self.results.preload(BEATS, beats)
        self.results.preload(ANALYSIS, Analysis(self.source.path, self.duration, hierarchy, beats, used, ()))

    def _take_result(self, result: Result[Any]) -> None:
        if result == FOUND_PIECES:
            self._refresh()
        pieces, is_complete = self._known_pieces, self.results.is_current(ANALYSIS)
        if result == BEATS:
            self.beats_changed.emit()
        elif result == ANALYSIS and is_complete:
            self._replace_placeholders(self.pieces, ())
            if notes := self.warnings[len(self._opening_warnings) :]:
                self.notices.tell("analysis", " ".join(notes))
            else:
                self.notices.dismiss("analysis")
        elif pieces and not is_complete and (result == FOUND_PIECES or isinstance(result, PieceResult)):
            beats, hierarchy, waiting = self._piece_view.so_far(pieces, self.parameters.max_level)
            self._preload(beats, hierarchy)
            self._replace_placeholders(pieces, waiting)
            self.beats_changed.emit()
            self.lanes.show_work(self.work)

    def _replace_placeholders(self, pieces: Segments, waiting: Segments) -> None:
        """An edit made before a piece was analysed copied its placeholder into the user's sections."""
        before, ready = self.work, self._piece_view.newly_analysed(pieces, waiting)
        level = self.lanes.segments(LEVEL)
        self.history.amend(partial(without_placeholders, placeholders=ready, pieces=pieces, level=level))
        if self.work != before:
            self._show_state()

    # The user's work

    @property
    def work(self) -> Work:
        return self.history.state.work

    @property
    def parameters(self) -> Parameters:
        return self.history.state.parameters

    def set_parameters(self, **changes: Any) -> None:
        """One step that can be undone. Of these, only corrections to the beats count as the user's work."""
        parameters = replace(self.parameters, **changes)
        work = replace(self.work, **{name: getattr(parameters, name) for name in BEAT_SETTINGS})
        name, *others = changes
        self.exploration.trial = {
            key: each for key, each in self.exploration.trial.items() if key not in changes
        }
        if name in BEAT_SETTINGS:
            self.history.commit("Change beats", State(work, parameters))
        else:
            title = "Change parameters" if others else f"Change {name.replace('_', ' ')}"
            self.history.commit(title, State(work, parameters), merges=not others)
        self._state_moved()

    def use_explored(self, method: str) -> None:
        """Analyse with `method` as the matrices show it, at the level in view."""
        if changes := self.exploration.differences(method, self.parameters):
            self.lanes.chosen_level = self.lanes.level
            self.set_parameters(**changes)
        if self.lanes.main == MINE:
            self.hint("Your own sections stay. “Use as mine” replaces them with this analysis.")

    def work_with(self, lane: Lane, segments: Segments) -> Work:
        """The work with one of the lanes that can be edited replaced."""
        if lane == PIECES:
            return with_pieces(self.work, self._known_pieces or (), segments, self.duration)
        if lane == PHRASES:
            segments = with_phrases(self.work.annotation or (), segments)
        return replace(self.work, annotation=segments)

    def preview(self, work: Work | None) -> None:
        """Show an edit that is under way. None drops it."""
        self.lanes.show_work(work or self.work)

    def commit(self, title: str, work: Work, *, imported: bool = False, **changes: Any) -> None:
        """One step of undo, with any `changes` of parameters. `imported` sections are not the user's."""
        was_blind = self.work.blind and bool(self.work.annotation)
        if work.annotation != self.work.annotation:
            self._has_seen = not self.lanes.blind or (self._has_seen and bool(self.work.annotation))
            is_own = not imported and bool(work.annotation) and (was_blind or not self.work.annotation)
            work = replace(work, blind=is_own and not self._has_seen)
        changes |= {name: getattr(work, name) for name in BEAT_SETTINGS}
        parameters = replace(self.parameters, **changes)
        keeps_offers = _boundaries_and_labels(work) == _boundaries_and_labels(self.work)
        self.history.commit(title, State(work, parameters))
        self._state_moved(keeps_offers=keeps_offers)
        if was_blind and work.annotation and not (work.blind or imported):
            text = (
                "You have seen the analysis, so after this edit your sections no longer count as made blind."
            )
            self.notices.tell("replaced", text, "Undo", self.undo)

    def undo(self) -> None:
        self.history.undo()
        self._state_moved()

    def redo(self) -> None:
        self.history.redo()
        self._state_moved()

    def _state_moved(self, *, keeps_offers: bool = False) -> None:
        self.notices.dismiss("replaced", "import", *(() if keeps_offers else ("offer", "snap")))
        self._show_state()

    def _show_state(self) -> None:
        self._refresh()
        self.lanes.show_work(self.work)
        self.work_changed.emit()

    # The project file

    @property
    def has_unsaved_work(self) -> bool:
        if not self.is_open:
            return False
        if self._saved is None or self.work.worth_saving != self._saved.work.worth_saving:
            return True
        return self.project_path is not None and self.parameters != self._saved.parameters

    def as_project(self) -> Project:
        analysis, opened = (
            self.results.get(ANALYSIS) if self.results.is_current(ANALYSIS) else None,
            self._opened,
        )
        beats, hierarchy = (analysis.beats, analysis.hierarchy) if analysis else (None, None)
        if not analysis and self.parameters == opened.parameters and has_same_beats(opened, self.work):
            beats, hierarchy = opened.beats, opened.hierarchy
        start, end, level = self.viewport.start, self.viewport.end, self.lanes.chosen_level
        view = SavedView(
            level,
            start,
            end,
            self.playhead,
            self.exploration.features,
            self.snap,
            self.practice,
            self.chords.capo,
        )
        audio = self.source.path.absolute()
        return Project(
            audio, opened.fingerprint, self.duration, self.work, self.parameters, beats, hierarchy, view
        )

    def project_saved_elsewhere(self) -> Path | None:
        """The project file, or for a song that had none a new one, if another program has written it."""
        path, source = self.project_path, self.source
        if not path and (saved := find_saved_work(source.path, source.digest, source.decode)[0]):
            path = saved.path
        return path if path and stamp(path) not in (None, self.project_stamp) else None

    def mark_saved(self, path: Path) -> None:
        self.project_path, self.project_stamp, self._saved = path, stamp(path), self.history.state
        self.work_changed.emit()
