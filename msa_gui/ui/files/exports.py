"""Writing annotations, charts, audio, figures and arrays."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.arrangement import arranged_annotation, arranged_chords
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Annotation, Segment
from msa_gui.annotations.text.labels import safe_file_stem
from msa_gui.annotations.words import display_name, plural
from msa_gui.audio.encoding import LOOP_SUFFIXES, SOUND_FORMATS
from msa_gui.audio.excerpts import Progress, write_excerpt
from msa_gui.audio.loop_file import loop_splice, write_loop
from msa_gui.audio.tags import tag_warnings
from msa_gui.chart import surfaces
from msa_gui.document.document import Document
from msa_gui.document.lane import LEVEL, MINE, PHRASES, PIECES, NamedLane
from msa_gui.document.piece_tags import excerpt_tags
from msa_gui.document.tasks import Priority, Task, reporter
from msa_gui.errors import MsaError
from msa_gui.files.replacing import copy_remark
from msa_gui.formats import FORMATS, Format
from msa_gui.library.export_content import ExportContent
from msa_gui.pipeline.arrays import save_arrays
from msa_gui.pipeline.export import export
from msa_gui.ui.context import Context
from msa_gui.ui.figures import TIMELINE, save_figure, timeline_rows
from msa_gui.ui.files.annotator import annotator, ask_annotator
from msa_gui.ui.files.places import Places
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.timeline.timeline import LEVELS_ROW

BY_TYPE = "export by type"  # the name of its action


def ask_format_and_names(
    window: QWidget, preferences: Preferences, lanes: list[str]
) -> dialogs.ExportChoice | None:
    """Starts from the last answer. The old key "export/names" is ignored: it was saved as off by default."""
    last = dialogs.ExportChoice(
        format=preferences.get("export/format", "audacity"), names=preferences.get("export/as shown", True)
    )
    if choice := dialogs.ask_export(window, lanes, last):
        preferences.set("export/format", choice.format)
        preferences.set("export/as shown", choice.names)
    return choice


def write_and_report(document: Document, write: Callable[[], str | None], done: str) -> None:
    """Shows `done` or the error. `write` may return a caveat."""
    document.notices.dismiss("write")
    try:
        caveat = write()
    except MsaError as error:
        document.notices.error("write", str(error))
    else:
        document.hint(done)
        if caveat:
            document.notices.tell("write", caveat)


class Exports(QObject):
    """Asks where to write, and reports the outcome."""

    def __init__(self, window: QWidget, context: Context, places: Places, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._context, self._document = window, context, context.document
        self._places, self._preferences, self._notices = places, preferences, context.document.notices
        self._write = partial(write_and_report, context.document)
        # Its button would write the sections as they were.
        context.document.work_changed.connect(partial(self._notices.dismiss, "labels"))
        self._rows_off: set[str] = set()  # in the last figure of the timeline

    def _target(
        self, title: str, ending: str, kinds: dict[str, str], over: QWidget | None = None
    ) -> Path | None:
        suggestion = self._places.for_export(ending + next(iter(kinds)))
        path, song = dialogs.file_to_save(over or self._window, title, suggestion, kinds), self._document.song
        if path and song and os.path.realpath(path) == os.path.realpath(song.path):
            self._notices.error("write", f"Cannot write {path.name}: it is the song itself.")
            return None
        if path:
            self._places.export_folder = path.parent
        return path

    def _write_in_background(self, write: Callable[[], object], done: str) -> None:
        self._notices.dismiss("write")
        failed = partial(self._notices.error, "write")
        task = Task(Priority.EXPORT, write, lambda _: self._document.hint(done), failed, "Writing")
        self._context.tasks.start(task)

    def _write_sound(self, path: Path, write: Callable[[dict[str, str], Progress], object]) -> None:
        tags = self._document.sound_tags()
        self._write_in_background(
            lambda: write(tags, partial(reporter(), "Writing")), f"Exported {path.name}."
        )

    def sections(self) -> None:
        lanes = self._document.lanes
        offered = {
            MINE: ("My sections", "section"),
            PHRASES: ("My phrases alone", "phrase"),
            LEVEL: (f"The analysis at m = {lanes.level}", "section"),
            PIECES: ("The pieces", "piece"),
        }
        items = {
            lane: f"{title} ({plural(len(segments), noun)})"
            for lane, (title, noun) in offered.items()
            if (segments := lanes.segments(lane))
        }
        if items and (choice := ask_format_and_names(self._window, self._preferences, list(items.values()))):
            self.lane_as(list(items)[choice.lane], choice.format, names=choice.names)

    def lane_as(self, lane: NamedLane, format_name: str, *, names: bool = True) -> None:
        """Where the name that is typed has another format's ending, that is the format."""
        kind, song = FORMATS[format_name], self._document.song
        by_ending = {kind.suffix: kind}
        for each in FORMATS.values():
            if each.writable and each.needs_chords == kind.needs_chords:
                by_ending.setdefault(each.suffix, each)
        kinds = {suffix: each.title for suffix, each in by_ending.items()}
        ending = {PHRASES: " - phrases", PIECES: " - pieces"}.get(lane, "")
        if song and (path := self._target("Export", ending, kinds)):
            kind = by_ending[dialogs.ending_among(path, kinds)]
            self._export(lane, kind, path, names=names or lane == PIECES, asked=os.path.lexists(path))

    def add_to_jams(self) -> None:
        folder, kind = self._places.for_export().parent, FORMATS["jams"]
        if path := dialogs.file_to_open(self._window, "Add my sections", folder, kind.title, [kind.suffix]):
            if path.suffix.lower() == kind.suffix:
                self._export(MINE, kind, path, names=self._preferences.get("export/as shown", True))
            else:
                self._notices.error("write", f"Cannot add to {path.name}: it is not a {kind.suffix} file.")

    def change_annotator(self) -> None:
        ask_annotator(self._window, self._preferences)

    def _export(self, lane: NamedLane, kind: Format, path: Path, *, names: bool, asked: bool = False) -> None:
        document, song, name = self._document, self._document.source.path, ""
        chords = document.chords.shown or document.chords.are_corrected
        content = ExportContent(document, kind, document.lanes.segments(lane), names=names, chords=chords)
        if content.is_own:
            if (typed := annotator(self._window, self._preferences, may_ask=kind.names_annotator)) is None:
                return
            name = typed

        def write(annotation: Annotation, by_type: bool, asked: bool = False) -> str | None:
            self._notices.dismiss("labels")
            exported = export(
                replace(annotation, annotator=name), kind.name, path, song=song, by_type=by_type,
                corrected=content.is_own, asked=asked,
            )  # fmt: skip
            if exported.misread:
                done = f"Exported {path.name}, labelled by type."
                again = partial(self._write, partial(write, annotation, True), done)
                self._notices.tell("labels", exported.misread, "Write one label for each type", again)
            return " ".join(filter(None, [exported.caveat, copy_remark(path, exported.backup)]))

        def finish(annotation: Annotation) -> None:
            self._write(partial(write, annotation, by_type, asked), f"Exported {path.name} ({kind.title}).")

        by_type = self._preferences.get(f"switches/{BY_TYPE}", False) and lane != PIECES
        if content.has_chords:
            failed = partial(self._notices.error, "write")
            self._context.tasks.start(
                Task(Priority.EXPORT, content.complete, finish, failed, "Finding chords")
            )
        else:
            finish(content.annotation)

    def chart(self, *, to_printer: bool, arranged: bool = False) -> None:
        # Few runs print, and none should start the slower for it.
        from msa_gui.chart.output import PAPERS, default_paper, write_chart
        from msa_gui.ui.files.printing import ask_printer, print_chart
        from msa_gui.ui.panels.chart_dialog import ChartChoice, ChartDialog

        annotation, preferences = self._document.annotation(), self._preferences
        arrangement = self._document.work.arrangement if arranged else None
        annotation = arranged_annotation(arrangement, annotation) if arrangement else annotation
        paper = preferences.get("chart/paper", "")
        paper = paper if paper in PAPERS else default_paper()
        phrases, chords = preferences.get("chart/phrases", True), preferences.get("chart/chords", True)
        last = ChartChoice(self._document.tags, phrases, paper, chords, annotation.chord_style)
        if self._document.work.title is None:
            for warning in tag_warnings(self._document.source.path):
                self._notices.tell("tags", warning)

        def deliver(to_printer: bool) -> None:
            chart, size = dialog.chart, PAPERS[dialog.choice.paper]
            if to_printer and (printer := ask_printer(dialog, chart, size)):
                self._write(partial(print_chart, chart, printer), "Printed the chart.")
            elif not to_printer and (
                path := self._target("Save the chart", " - chart", surfaces.KINDS, dialog)
            ):
                self._write(partial(write_chart, chart, path, size, asked=True), f"Saved {path.name}.")
            else:
                return
            dialog.accept()

        with dialogs.temporary(ChartDialog(self._window, annotation, last, to_printer=to_printer)) as dialog:
            dialog.output_requested.connect(deliver, Qt.ConnectionType.QueuedConnection)
            find = partial(self._document.results.runner.get, self._document.chords.stage())

            def show(found: ChordTrack) -> None:
                dialog.show_chords(arranged_chords(arrangement, found) if arrangement else found)

            task = Task(Priority.EXPORT, find, show, dialog.do_without_chords, "Finding chords")
            dialog.chords_wanted.connect(lambda: self._context.tasks.start(task))
            dialog.exec()
            self._context.tasks.cancel(task)
            choice = dialog.choice
        self._context.editor.set_tags(choice.tags)  # also after Cancel, as the user may come back
        preferences.set("chart/phrases", choice.phrases)
        preferences.set("chart/chords", choice.chords)
        preferences.set("chart/paper", choice.paper)

    def selection_audio(self) -> None:
        song, selection = self._document.song, self._document.lanes.selection
        section = selection.segment if selection else self._context.editor.section
        if song and section:
            ending = f" - {safe_file_stem(display_name(section) or 'passage')}"
            if path := self._target("Export audio", ending, SOUND_FORMATS):
                [own] = excerpt_tags(self._document, [section])
                write = partial(write_excerpt, song, section.start, section.end, path, tags=own, asked=True)
                self._write_sound(path, lambda _, progress: write(progress=progress))

    def practice_track(self, *, arranged: bool = False) -> None:
        """Preset to what is heard now: a selection only while it loops, the arrangement if `arranged`."""
        from msa_gui.ui.panels.practice_track_dialog import PracticeTrackDialog, TrackChoice, track_sources

        sources, transport = track_sources(self._document), self._context.transport
        looped = (each for each in sources if transport.is_looping(Segment(each.start, each.end, "")))
        is_arranged = self._document.work.arrangement and (arranged or transport.splice)
        source = sources[-1] if is_arranged else next(looped, sources[0])
        suffix = self._preferences.get("practice track/format", ".mp3")
        preset = TrackChoice(source, transport.pace, transport.counts_in, transport.clicks_on_beats, suffix)
        with dialogs.temporary(PracticeTrackDialog(self._window, sources, preset)) as dialog:
            if not dialog.exec():
                return
            choice = dialog.choice
        self._preferences.set("practice track/format", choice.suffix)
        kinds = {choice.suffix: ""} | SOUND_FORMATS  # the chosen one first
        if path := self._target("Write a practice track", choice.file_ending, kinds):
            self._write_sound(path, partial(choice.write, path))

    def loop(self) -> None:
        """The one that is being tried."""
        song, loop, piece = self._document.song, self._document.seams.loop, self._document.seams.piece
        kinds = {suffix: SOUND_FORMATS[suffix] for suffix in sorted(LOOP_SUFFIXES, reverse=True)}
        if song and loop and (path := self._target("Export the loop", " - loop", kinds)):
            write = partial(
                write_loop, loop_splice(song, loop, piece.start if piece else 0), path, asked=True
            )
            self._write_sound(path, lambda tags, progress: write(tags, progress=progress))

    def all_audio(self, lane: NamedLane) -> None:
        song, sections = self._document.song, self._document.lanes.segments(lane)
        title = f"A folder for the {'pieces' if lane == PIECES else 'sections'}"
        folder = dialogs.choose_folder(self._window, title, self._places.for_export().parent)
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

        tags = excerpt_tags(self._document, sections)

        def write() -> None:
            for section, path, own in zip(sections, paths, tags, strict=True):
                write_excerpt(song, section.start, section.end, path, tags=own, asked=True)

        self._write_in_background(write, f"Exported {plural(len(paths), 'file')} to {folder}.")

    def lanes_figure(self) -> None:
        offered = timeline_rows(self._context)
        off = self._rows_off | (set() if self._preferences.get("switches/levels", True) else {LEVELS_ROW})
        if rows := dialogs.choose_some(self._window, "Save figure", "Show", offered, off):
            self._rows_off = set(offered) - set(rows)
            self.figure(TIMELINE, rows)

    def figure(self, name: str, rows: Sequence[str] = ()) -> None:
        kinds = {ending: surfaces.KINDS[ending] for ending in (".png", ".svg", ".pdf")}
        if path := self._target("Save figure", f" - {name}", kinds):
            self._write(partial(save_figure, self._context, name, path, rows), f"Saved {path.name}.")

    def arrays(self) -> None:
        piece = self._document.shown_piece
        ending = f" - {safe_file_stem(display_name(piece))}" if piece else ""
        if path := self._target("Save matrices and features", ending, {".npz": "NumPy arrays"}):
            write = partial(save_arrays, self._document.matrix_plan(), self._document.results.runner, path)
            self._write_in_background(write, f"Saved {path.name}.")
