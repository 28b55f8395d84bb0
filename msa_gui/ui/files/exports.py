"""Writing annotations, audio, figures and arrays."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.formats import FORMATS, pointing_to, write_annotation
from msa_gui.annotations.model import Annotation, Segments, for_export
from msa_gui.annotations.text.labels import safe_file_stem
from msa_gui.audio.excerpts import write_excerpt
from msa_gui.errors import MsaError
from msa_gui.pipeline.analysis import annotation_of
from msa_gui.pipeline.arrays import save_arrays
from msa_gui.ui.figures import save_figure
from msa_gui.ui.files.places import Places
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.jobs import Job
from msa_gui.ui.state.lane import LEVEL, MINE
from msa_gui.ui.words import display_name, plural


class Exports(QObject):
    progress_changed = Signal()

    def __init__(self, window: QWidget, context: Context, places: Places, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._context, self._session = window, context, context.session
        self._places, self._preferences, self._notices = places, preferences, context.session.notices
        self._jobs: dict[object, Job] = {}

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def cancel(self) -> None:
        while self._jobs:
            self._jobs.popitem()[1].cancel()
        self.progress_changed.emit()

    def _target(self, title: str, ending: str, kinds: dict[str, str]) -> Path | None:
        suggestion = self._places.for_export(ending + next(iter(kinds)))
        path, song = dialogs.file_to_save(self._window, title, suggestion, kinds), self._session.song
        if path and song and os.path.realpath(path) == os.path.realpath(song.path):
            self._notices.error("write", f"Cannot write {path.name}: it is the song itself.")
            return None
        if path:
            self._places.export_folder = path.parent
        return path

    def _write(self, write: Callable[[], None], done: str) -> None:
        self._notices.dismiss("write")
        try:
            write()
        except MsaError as error:
            self._notices.error("write", str(error))
        else:
            self._notices.hinted.emit(done)

    def _write_in_background(self, write: Callable[[], None], done: str) -> None:
        def work(job: Job) -> None:
            write()
            job.post(self._notices.hinted.emit, done)

        def ended() -> None:
            del self._jobs[work]
            self.progress_changed.emit()

        self._notices.dismiss("write")
        self._jobs[work] = self._session.jobs.start(work, partial(self._notices.error, "write"), ended)
        self.progress_changed.emit()

    def sections(self) -> None:
        session = self._session
        titles = {MINE: "My sections", LEVEL: f"The analysis at m = {session.lanes.level}"}
        lanes = [
            (title, segments) for lane, title in titles.items() if (segments := session.lanes.segments(lane))
        ]
        last = dialogs.ExportChoice(
            format=self._preferences.get("export/format", "audacity"),
            names=self._preferences.get("export/names", False),
        )
        items = [f"{title} ({plural(len(segments), 'section')})" for title, segments in lanes]
        if not lanes or not (choice := dialogs.ask_export(self._window, items, last)):
            return
        self._preferences.set("export/format", choice.format)
        self._preferences.set("export/names", choice.names)
        kind = FORMATS[choice.format]
        if path := self._target("Export", "", {kind.suffix: kind.title}):
            annotation = self._annotation(lanes[choice.lane][1], choice.names, path)
            self._write(partial(write_annotation, annotation, path, kind.name), f"Exported {path.name}.")
            if "write" not in self._notices.shown and (caveat := kind.caveat(annotation)):
                self._notices.tell("write", caveat)

    def _annotation(self, segments: Segments, names: bool, path: Path) -> Annotation:
        song, analysis = self._session.song, self._session.analysis
        assert song
        if analysis:
            annotation = annotation_of(analysis, segments, names=names)
        else:
            annotation = Annotation(for_export(segments, names=names), song.duration, song.path.stem)
        return pointing_to(song.path, replace(annotation, sample_rate=song.rate), path)

    def selection_audio(self) -> None:
        song, selection = self._session.song, self._session.lanes.selection
        section = selection.segment if selection else self._context.editor.section
        if song and section:
            ending = f" - {safe_file_stem(display_name(section) or 'stretch')}"
            if path := self._target("Export audio", ending, {".wav": "WAV", ".flac": "FLAC"}):
                write = partial(write_excerpt, song, section.start, section.end, path)
                self._write_in_background(write, f"Exported {path.name}.")

    def all_audio(self) -> None:
        song, sections = self._session.song, self._context.editor.segments
        folder = dialogs.folder_to_fill(
            self._window, "A folder for the sections", self._places.for_export().parent
        )
        if not (song and folder):
            return
        self._places.export_folder = folder
        stem, digits = safe_file_stem(song.path.stem), max(len(str(len(sections))), 2)
        paths = [
            folder / f"{stem} {number:0{digits}} {safe_file_stem(display_name(section))}.wav"
            for number, section in enumerate(sections, 1)
        ]
        taken = sum(map(os.path.lexists, paths))
        question = f"This would replace {plural(taken, 'file')} in {folder}."
        if taken and not dialogs.ask(self._window, "Export audio", question, "Replace"):
            return

        def write() -> None:
            for section, path in zip(sections, paths, strict=True):
                write_excerpt(song, section.start, section.end, path)

        self._write_in_background(write, f"Exported {plural(len(paths), 'file')} to {folder}.")

    def figure(self, name: str) -> None:
        if path := self._target("Save figure", f" - {name}", {".png": "PNG image", ".svg": "SVG drawing"}):
            self._write(partial(save_figure, self._context, name, path), f"Saved {path.name}.")

    def arrays(self) -> None:
        if path := self._target("Save matrices and features", "", {".npz": "NumPy arrays"}):
            write = partial(save_arrays, self._session.plan(), self._session.analyser.runner, path)
            self._write_in_background(write, f"Saved {path.name}.")
