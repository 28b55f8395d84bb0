"""Bringing in other people's annotations, beats and chords."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from msa_gui.annotations import edits
from msa_gui.annotations.chords.track import NO_CHORD, ChordTrack
from msa_gui.annotations.model import Annotation, Beats, Segments
from msa_gui.annotations.phrases import all_phrases
from msa_gui.annotations.plausibility import beats_length_warning, chords_length_warning, length_warning
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.document.editing.references import with_added, with_found
from msa_gui.document.tasks import Priority, Task
from msa_gui.formats import (
    ANNOTATION_SUFFIXES,
    FORMATS,
    Content,
    content_of,
    read_annotations,
    read_beats,
    read_chords,
)
from msa_gui.library.references import FoundReferences, reference_from
from msa_gui.scoring.agreement import one_per_annotator
from msa_gui.ui.context import Context
from msa_gui.ui.files.places import Places
from msa_gui.ui.panels import dialogs

Value = TypeVar("Value")
BEAT_SUFFIX = FORMATS["beats"].suffix


def _with_levels(found: list[Annotation]) -> list[Annotation]:
    """The annotations, and then each level of their hierarchies that is not among them."""
    choices = list(found)

    def offer(whole: Annotation, level: Segments, which: str) -> None:
        if level and all(_outline(level) != _outline(other.segments) for other in choices):
            source = ", ".join(filter(None, (whole.source, which)))
            choices.append(replace(whole, segments=level, source=source))

    for each in found:
        whole = replace(each, source="the analysis", annotator="") if each.edited else each
        for m, level in each.hierarchy.levels.items() if each.hierarchy else ():
            offer(whole, level, f"m = {m}")
    for each in found if len(choices) > 1 else ():  # they come with their sections, so are worth no question
        offer(each, all_phrases(each.segments), "only the phrases")
    return choices


def _outline(level: Segments) -> list[tuple[float, str]]:
    return [(round(each.start, 2), each.text) for each in level]


def _described(annotation: Annotation) -> str:
    count = plural(len(annotation.segments), "section")
    if phrases := all_phrases(annotation.segments):
        count += f", {plural(len(phrases), 'phrase')}"
    return f"{annotation.source or 'Sections'} ({count})"


def _counted(track: ChordTrack) -> str:
    counts = {"chord": len(track.chords), "key": sum(each.label != NO_CHORD for each in track.keys)}
    return " and ".join(plural(count, noun) for noun, count in counts.items() if count) or "no key"


class Imports:
    """Reads each file in a task, and makes it one step that can be undone."""

    def __init__(self, window: QWidget, context: Context, places: Places) -> None:
        self._window, self._document, self._places = window, context.document, places
        self._editor, self._notices = context.editor, context.document.notices
        self._chord_editor = context.chord_editor
        self._tasks = tasks = context.tasks
        self._document.song_changed.connect(lambda: tasks.cancel(*tasks.running(Priority.IMPORT)))

    def _choose(self, title: str, kind: str, *more_suffixes: str) -> Path | None:
        folder = self._places.beside_song().parent
        return dialogs.file_to_open(self._window, title, folder, kind, (*ANNOTATION_SUFFIXES, *more_suffixes))

    def _read(self, read: Callable[[], Value], done: Callable[[Value], None]) -> None:
        self._notices.dismiss("import")
        failed = partial(self._notices.error, "import")
        self._tasks.replace(Task(Priority.IMPORT, read, done, failed, "Importing"))

    def annotation(self, path: Path | None = None, *, to_edit: bool) -> None:
        title = "Import sections to edit" if to_edit else "Import a reference"
        if path := path or self._choose(title, "Annotations"):
            read = partial(read_annotations, path, duration=self._document.duration, with_flawed=True)
            self._read(read, partial(self._on_annotations_read, path, to_edit))

    def dropped(self, path: Path) -> None:
        """As chords if that is all it holds, and else as a reference."""
        duration = self._document.duration

        def read() -> tuple[Content, list[Annotation]]:
            if (content := content_of(path)) == "chords":
                return content, read_chords(path, duration=duration)
            return content, read_annotations(path, duration=duration, with_flawed=True)

        def done(result: tuple[Content, list[Annotation]]) -> None:
            content, found = result
            if content == "chords":
                self._on_chords_read(path, found)
                return
            self._on_annotations_read(path, False, found)
            if content == "both":
                text = f"{path.name} has chords or a key as well."
                self._notices.tell("offer", text, "Import them", partial(self.chords, path))

        self._read(read, done)

    def _ask_which(self, path: Path, found: list[Annotation], to_edit: bool) -> list[Annotation]:
        """One annotation, or as references all the annotators at once. None for Cancel."""
        choices = [[each] for each in _with_levels(found)]
        items = [_described(each) for [each] in choices]
        if not to_edit and len(everyone := one_per_annotator(found)) > 1:
            choices.insert(0, everyone)
            items.insert(0, f"All {len(everyone)} annotators, each in a lane")
        index = dialogs.choose(self._window, path.name, "Annotation", items) if len(items) > 1 else 0
        return [] if index is None else choices[index]

    def _on_annotations_read(self, path: Path, to_edit: bool, found: list[Annotation]) -> None:
        if not (wanted := self._ask_which(path, [each for each in found if not each.flaw], to_edit)):
            return
        duration = self._document.duration
        warnings = (length_warning(path.name, each.segments, duration) for each in wanted)
        warning = next(filter(None, warnings), "")
        if not (chosen := [each for each in wanted if edits.editable(each.segments, duration)]):
            failure = f"Cannot import {path.name}: it has no section within this song."
            self._notices.error("import", " ".join(filter(None, (failure, warning))))
            return
        if to_edit:
            self._editor.replace_all("Import sections", edits.editable(chosen[0].segments, duration))
        else:
            added = [reference_from(self._file_name(path), each, duration) for each in chosen]
            self._document.commit("Import reference", with_added(self._document.work, added))
        if (end := max(each.segments[-1].end for each in chosen)) > duration + 1:
            runs_over = f"{path.name} runs to {clock_text(end)}, but the song ends at {clock_text(duration)}."
            rest = "The rest was left out." if to_edit else "The rest is scored, but not shown."
            warning = f"{warning or runs_over} {rest}"
        remarks = [warning] if warning else list(dict.fromkeys(x for each in chosen for x in each.warnings))
        flaws = [each.flaw for each in found if each.flaw]
        remarks += [f"Another annotation in the file was passed over. {flaw}" for flaw in flaws[:1]]
        if remarks:
            self._notices.tell("import", " ".join(remarks))

    def _file_name(self, path: Path) -> str:
        """With its folder where only that tells annotators apart, as in ada/song.lab and ben/song.lab."""
        song, folder = self._document.source.path, path.absolute().parent
        is_telling = path.stem in (song.stem, song.name) and folder != song.absolute().parent
        return f"{folder.name}/{path.name}" if is_telling else path.name

    def choose_references(self) -> None:
        title = "The folder of references, named as the songs are"
        if folder := dialogs.choose_folder(self._window, title, self._places.beside_song().parent):
            self.use_references(folder)

    def use_references(self, folder: Path | None) -> None:
        """For this song and the others of its folder. None looks beside each."""

        def done(found: FoundReferences) -> None:
            self._document.commit("Import reference", with_found(self._document.work, found.references))
            missing = f"No annotation {f'in {folder}' if folder else 'beside this song'} has its name."
            if text := found.warning or ("" if found.references else found.remark or missing):
                self._notices.tell("import", text)

        if song := self._document.song:
            self._places.choose_references(song.path, folder)
            self._read(partial(self._places.references_for(song.path).find, song.path, song.duration), done)

    def beats(self, path: Path | None = None) -> None:
        if path := path or self._choose("Import beats", "Beat files", BEAT_SUFFIX):
            self._read(partial(read_beats, path), partial(self._on_beats_read, path))

    def _on_beats_read(self, path: Path, beats: Beats) -> None:
        if (beats.times < self._document.duration).sum() < 2:
            failure = f"Cannot import {path.name}: fewer than two of its beats are in this song."
            self._notices.error("import", failure)
        else:
            self._document.commit("Import beats", self._document.work.with_beats(beats))
            if warning := beats_length_warning(path.name, beats, self._document.duration):
                self._notices.tell("import", warning)

    def chords(self, path: Path | None = None) -> None:
        if path := path or self._choose("Import chords", "Chords and keys"):
            read = partial(read_chords, path, duration=self._document.duration)
            self._read(read, partial(self._on_chords_read, path))

    def _on_chords_read(self, path: Path, found: list[Annotation]) -> None:
        choices = [(each, each.chords) for each in found if each.chords]
        items = [f"{each.source or 'Chords'} ({_counted(track)})" for each, track in choices]
        index = dialogs.choose(self._window, path.name, "Annotation", items) if len(items) > 1 else 0
        if index is None:
            return
        (chosen, track), duration = choices[index], self._document.duration
        warning = chords_length_warning(path.name, track, duration)
        if not edits.editable(track.chords or track.keys, duration):
            self._notices.error("import", f"Cannot import {path.name}: nothing in it is within this song.")
            return
        self._chord_editor.replace_all(track)
        self._document.hint(f"Imported {_counted(track)} from {path.name}.")
        flaws = [
            f"Another annotation in the file was passed over. {each.flaw}" for each in found if each.flaw
        ]
        if remarks := " ".join(filter(None, (warning, *chosen.warnings, *flaws[:1]))):
            self._notices.tell("import", remarks)
