"""Opening songs and projects. The open song stays until the next one has loaded."""

import os
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from msa_gui.annotations.text.times import clock_text
from msa_gui.audio import demo
from msa_gui.audio.decode import AUDIO_SUFFIXES, Song
from msa_gui.document.last_view import save_last_view, with_last_view
from msa_gui.document.project.clock import SAME_LENGTH, for_song
from msa_gui.document.project.file import Project, SavedView, is_project, load_project
from msa_gui.document.saved_work import record_projects
from msa_gui.document.tasks import Priority, Task, reporter
from msa_gui.document.work import BEAT_SETTINGS
from msa_gui.errors import MsaError
from msa_gui.files.fingerprint import stamp
from msa_gui.files.folders import PROJECT_SUFFIX
from msa_gui.files.matching import is_folder
from msa_gui.library.references import ReferencePlace
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile
from msa_gui.ui.context import Context
from msa_gui.ui.files.places import Places
from msa_gui.ui.files.recovery import Recovery, forget
from msa_gui.ui.files.request import OpenRequest
from msa_gui.ui.files.saving import Saving
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences

MAX_CACHED_SECONDS = 600  # such a song takes at most about 220 MB
_RECENT_IN_LEDGER = "recent projects recorded"  # a settings key; the first release kept no ledger
_RETRY_SECONDS = 0.1
_NOTICEABLE_SECONDS = 0.1


def carried_over(parameters: Parameters) -> Parameters:
    """The method and its parameters go on to the next song; the form and corrections to the beats do not."""
    return replace(parameters, form=None, **{name: getattr(Parameters, name) for name in BEAT_SETTINGS})


class Opener(QObject):
    """Reads in a task, asks any questions, and then hands the song to the document."""

    folder_requested = Signal(Path)
    song_failed = Signal(Path, str)

    def __init__(self, window: QWidget, context: Context, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._context, self._tasks = window, context, context.tasks
        self._document, self._notices = context.document, context.document.notices
        self.places = Places(context.document, preferences)
        self.saving = Saving(window, context, self.places, preferences)
        self.recovery = Recovery(context)
        self.decoded: dict[Path, SongFile] = {}  # of the open folder, so that moving to them is immediate
        self._preferences = preferences

    def choose(self) -> None:
        folder, suffixes = self.places.beside_song().parent, (*AUDIO_SUFFIXES, PROJECT_SUFFIX)
        if path := dialogs.file_to_open(self._window, "Open", folder, "Songs and projects", suffixes):
            self.open(path)

    def open(self, path: Path) -> None:
        if is_folder(path):
            self.folder_requested.emit(path)
        elif is_project(path):
            self._read_project(path)
        else:
            self.open_song(path)

    def open_song(
        self, song: Path | SongFile, *, parameters: Parameters | None = None, play: bool = False
    ) -> None:
        """With its saved work, if it has any."""
        self._load(song, OpenRequest(parameters=parameters, play=play))

    def start_afresh(self) -> None:
        """The open song as if it were new. Its project stays as it is."""
        if song := self._document.song:
            self._load(song.path, OpenRequest(parameters=Parameters(), afresh=True))

    def _read_project(self, path: Path) -> None:
        before = stamp(path)
        try:
            project = load_project(path)
        except MsaError as error:
            self._notices.error("open", str(error))
        else:
            self._open_project(OpenRequest(project, path.resolve(), stamp=before))

    def open_demo(self, *, play: bool = True) -> None:
        self._load(None, OpenRequest(play=play))

    def recover(self) -> bool:
        """Open the newest edits that a crash left behind, if there are any."""
        for copy, project in self.recovery.orphans()[:1]:
            self._open_project(OpenRequest(project, project.origin, copy))
            return True
        return False

    def _open_project(self, request: OpenRequest) -> None:
        assert request.project
        audio = request.project.audio
        beside = request.path.parent / audio.name if request.path else audio
        places, document = [audio, beside], self._document
        if document.song and document.source.digest == request.project.fingerprint:
            # First for recovered edits, since another file may have taken the song's old name.
            places.insert(0 if request.recovered_from else 2, document.song.path)
        for place in places:
            if os.path.lexists(place):
                self._load(place, replace(request, relocated=place != audio))
                return
        question = f"The song of this project is no longer at {audio}. Where is it now?"
        if dialogs.ask(self._window, "The song has moved", question, "Locate…"):
            self._locate(request)
        else:
            self._offer_recovery()

    def _locate(self, request: OpenRequest) -> None:
        assert request.project
        folder = request.path.parent if request.path else Path.home()
        title = f"Locate {request.project.audio.name}"
        if path := dialogs.file_to_open(self._window, title, folder, "Songs", AUDIO_SUFFIXES):
            self._load(path, replace(request, relocated=True))

    def remember_view(self) -> None:
        if self._document.is_open:
            save_last_view(self._document.as_project(), self._document.project_stamp)

    def cancel(self) -> None:
        self._tasks.cancel(*self._tasks.running(Priority.OPEN, Priority.PREFETCH))

    def _load(self, song: Path | SongFile | None, request: OpenRequest) -> None:
        """None is the demo, which may first have to be made. A SongFile is being read already."""
        if not isinstance(song, SongFile):
            self._tasks.cancel(*self._tasks.running(Priority.PREFETCH))
            if song and (cached := self.decoded.get(song)) and cached.is_unchanged:
                song = cached
        path = song.path if isinstance(song, SongFile) else song
        title, recent = f"Reading {path.name if path else 'the demo'}", self._preferences.recent
        references = self.places.references_for(path) if path else ReferencePlace()
        unrecorded = [] if self._preferences.get(_RECENT_IN_LEDGER, False) else recent

        def read() -> tuple[SongFile, OpenRequest]:
            source = song if isinstance(song, SongFile) else SongFile(song or demo.demo_file(), playable=True)
            source.decode(partial(reporter(), title))
            record_projects(unrecorded)
            return source, request.completed(source, recent, references)

        def failed(message: str) -> None:
            self._notices.error("open", message)
            if path:
                self.song_failed.emit(path, message)

        self._notices.dismiss("open")
        task = Task(Priority.OPEN, read, lambda both: self._on_loaded(*both), failed, title, self.cancel)
        self._tasks.replace(task)

    def _on_loaded(self, source: SongFile, request: OpenRequest) -> None:
        if QApplication.activeModalWidget():  # the dialog is about the open song, so wait for it to close
            wait = partial(time.sleep, _RETRY_SECONDS)
            retry = Task(Priority.OPEN, wait, lambda _: self._on_loaded(source, request), title="Opening")
            self._tasks.start(retry)
            return
        if self.places.is_in_folder(source.path) and source.decode().duration <= MAX_CACHED_SECONDS:
            self.decoded[source.path] = source
        project = request.project
        if project and project.fingerprint != source.digest and not request.found:
            question = (
                f"{source.path.name} is not the file that this project was made with. "
                "If it is another recording, the sections will not line up."
            )
            answer = dialogs.ask(self._window, "A different file", question, "Locate…", "Use it anyway")
            if answer != "Use it anyway":
                if answer:
                    self._locate(request)
                return
            request = replace(request, relocated=True)

        if self._may_replace_document(source.path, request):
            self._show(source, request)

    def _may_replace_document(self, song: Path, request: OpenRequest) -> bool:
        """Asks about the open song's edits. Saving them can make what was read for `request` out of date."""
        document, project_before = self._document, self._document.project_path
        if not self.saving.may_leave():
            return False
        wants_newest = request.found or not (request.project or request.afresh)
        is_open = document.song is not None and document.song.path == song
        if wants_newest and is_open and document.project_path != project_before:
            return False  # its newest work has just been saved, and is in view
        if request.path and not request.recovered_from and (now := stamp(request.path)) != request.stamp:
            # It was saved since it was read: by this window, which then shows it already, or by another.
            if now != document.project_stamp or document.has_unsaved_work:
                self.open(request.path)
            return False
        return True

    def _show(self, source: SongFile, request: OpenRequest) -> None:
        song, digest = source.decode(), source.digest
        document, saved = self._document, request.project
        if not (request.recovered_from or request.afresh):
            for copy, orphan in self.recovery.orphans():
                if request.is_continued_by(orphan, song.path, digest):
                    saved, request = orphan, replace(request, path=orphan.origin, recovered_from=copy)
                    break
        project = for_song(saved, song, digest) if saved else self._new_project(source, request)
        self.remember_view()
        self._preferences.set(_RECENT_IN_LEDGER, True)
        if not (request.recovered_from or request.afresh):
            project = with_last_view(project, request.stamp)
        document.project_stamp = project.origin_stamp if request.recovered_from else request.stamp
        unsaved = bool(request.recovered_from or request.relocated)
        project = request.with_reference(project)
        document.open(source, project, request.path, unsaved=unsaved, warnings=song.warnings)
        self._context.transport.seek(project.view.position)
        if saved:
            self._report_timing_changes(saved, project, song)
        if request.recovered_from and self.recovery.is_current:
            forget(request.recovered_from)
            text = "Your unsaved edits were recovered."
            self._notices.tell("recovered", text, "Save", self.saving.save, stays=True)
        self._offer_recovery()
        self._report_found_files(song, request, changed=bool(saved and saved.fingerprint != digest))
        self.places.remember(request.path or song.path, song.path)
        if request.play:
            self._context.transport.toggle()

    def _report_timing_changes(self, saved: Project, shown: Project, song: Song) -> None:
        name, same_file = song.path.name, saved.fingerprint == shown.fingerprint
        tell = partial(self._notices.tell, "clock")
        if not same_file and saved.duration - song.duration > SAME_LENGTH and saved.work.annotation:
            text = f"{name} is shorter than this project's song, so your sections were cut off at"
            tell(f"{text} {clock_text(song.duration)}. The file keeps them until you save.")
        elif saved.player_clock:
            return
        elif saved.hierarchy and not shown.hierarchy and same_file:
            text = f"This project was made from only part of {name}, so it is analysed again."
            tell(f"{text} Your own sections are kept.")
        elif abs(shown.duration - saved.duration) > _NOTICEABLE_SECONDS:
            tell(f"Times in {name} now count as in a player. The sections moved with their music.")

    def _new_project(self, source: SongFile, request: OpenRequest) -> Project:
        document, duration = self._document, source.decode().duration
        parameters = request.parameters or carried_over(document.parameters)
        view = SavedView(features=document.exploration.features, snap=document.snap)
        return Project(source.path.absolute(), source.digest, duration, parameters=parameters, view=view)

    def _report_found_files(self, song: Song, request: OpenRequest, *, changed: bool) -> None:
        notices, reference = self._notices, request.reference
        if reference.remark:
            self._document.hint(reference.remark)
        if request.found and request.path and not request.recovered_from:
            text = f"This is your saved work, from {request.path.name}."
            if changed:
                text += f" {song.path.name} has changed since, but is as long as it was."
            if changed or not self.places.is_in_folder(song.path):  # there its row says so
                notices.tell("saved project", text, "Start afresh", self.start_afresh)
        if request.trouble:
            notices.error("saved work", request.trouble)
        if reference.warning:
            notices.tell("import", reference.warning)

    def _offer_recovery(self) -> None:
        self._notices.dismiss("recovery")
        for _, project in self.recovery.orphans()[:1]:
            text = f"Edits to {project.audio.name} were not saved when the app last closed."
            self._notices.tell("recovery", text, "Recover or discard…", self._ask_about_recovery, stays=True)

    def _ask_about_recovery(self) -> None:
        for copy, project in self.recovery.orphans()[:1]:
            question = f"Open {project.audio.name} with the edits that were not saved?"
            answer = dialogs.ask(self._window, "Unsaved edits", question, "Recover", "Discard")
            if answer == "Recover":
                self.recover()
            elif answer == "Discard":
                forget(copy)
        self._offer_recovery()
