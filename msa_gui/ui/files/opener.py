"""Opening songs and projects. The open song stays until the next one has loaded."""

import os
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from msa_gui.audio import demo
from msa_gui.audio.decode import AUDIO_SUFFIXES, Song
from msa_gui.document.project.clock import for_song
from msa_gui.document.project.file import Project, SavedView, is_project, load_project
from msa_gui.document.work import BEAT_SETTINGS
from msa_gui.errors import MsaError
from msa_gui.files.fingerprint import stamp
from msa_gui.files.folders import PROJECT_SUFFIX
from msa_gui.library.decoded import Decoded, DecodedSongs
from msa_gui.library.references import ReferencePlace
from msa_gui.pipeline.parameters import Parameters
from msa_gui.ui.context import Context
from msa_gui.ui.files.places import Places
from msa_gui.ui.files.recovery import Recovery, forget
from msa_gui.ui.files.request import OpenRequest
from msa_gui.ui.files.saving import Saving
from msa_gui.ui.head_start import read_song
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.state.jobs import Errand, Job

_RETRY_MILLISECONDS = 100
_NOTICEABLE_SECONDS = 0.1


def carried_over(parameters: Parameters) -> Parameters:
    """The method and its parameters go on to the next song; corrections to the beats do not."""
    return replace(parameters, **{name: getattr(Parameters, name) for name in BEAT_SETTINGS})


class Opener(Errand):
    folder_requested = Signal(Path)
    song_failed = Signal(Path, str)

    def __init__(self, window: QWidget, context: Context, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._context = window, context
        self._document, self._notices = context.document, context.document.notices
        self.places = Places(context.document, preferences)
        self.saving = Saving(window, context, self.places, preferences)
        self.recovery = Recovery(context)
        self.decoded = DecodedSongs()  # of the open folder
        self._preferences = preferences

    def choose(self) -> None:
        suffixes = (*AUDIO_SUFFIXES, PROJECT_SUFFIX)
        if path := dialogs.file_to_open(
            self._window, "Open", self.places.beside_song().parent, "Songs and projects", suffixes
        ):
            self.open(path)

    def open(self, path: Path) -> None:
        if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises where permission is denied
            self.folder_requested.emit(path)
        elif is_project(path):
            self._read_project(path)
        else:
            self.open_song(path)

    def open_song(self, path: Path, *, parameters: Parameters | None = None, play: bool = False) -> None:
        """With its saved work, if it has any."""
        self._load(path, OpenRequest(parameters=parameters, play=play))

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
        if document.song and document.as_project().fingerprint == request.project.fingerprint:
            places.append(document.song.path)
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

    def _load(self, audio: Path | None, request: OpenRequest) -> None:
        """None is the demo, which may first have to be made."""
        name, recent = audio.name if audio else "the demo", self._preferences.recent
        references = self.places.references_for(audio) if audio else ReferencePlace()
        held = self.decoded.get(audio) if audio else None

        def work(job: Job) -> None:
            shown = 0.0

            def report(fraction: float) -> None:
                nonlocal shown
                if fraction - shown >= 0.04:
                    shown = fraction
                    job.post(self._report, f"Reading {name}", fraction)

            decoded = held or read_song(audio or demo.demo_file(), report)
            job.post(self._loaded, decoded, request.completed(decoded, recent, references))

        def failed(message: str) -> None:
            self._notices.error("open", message)
            if audio:
                self.song_failed.emit(audio, message)

        self.cancel()
        self._notices.dismiss("open")
        self._job = self._document.jobs.start(work, failed, self._ended)
        self._report(f"Reading {name}", 0)

    def _loaded(self, decoded: Decoded, request: OpenRequest) -> None:
        assert self._job
        self._job.cancel()  # its end must not be mistaken for that of a load that begins below
        if QApplication.activeModalWidget():  # its question is about the song that is open now
            self._job = waiting = Job(lambda _, call: call())
            QTimer.singleShot(_RETRY_MILLISECONDS, self, lambda: waiting.post(self._loaded, decoded, request))
            return
        self._job = None
        if self.places.is_in_folder(decoded.song.path):
            self.decoded.put(decoded)
        try:
            self._take(decoded.song, decoded.digest, request)
        finally:
            self.progress_changed.emit()

    def _take(self, song: Song, digest: str, request: OpenRequest) -> None:
        project = request.project
        if project and project.fingerprint != digest and not request.found:
            question = (
                f"{song.path.name} is not the file that this project was made with. "
                "If it is another recording, the sections will not line up."
            )
            answer = dialogs.ask(self._window, "A different file", question, "Locate…", "Use it anyway")
            if answer != "Use it anyway":
                if answer:
                    self._locate(request)
                return
            request = replace(request, relocated=True)

        if self._may_give_way(song, request):
            self._show(song, digest, request)

    def _may_give_way(self, song: Song, request: OpenRequest) -> bool:
        """Asks about the open song's edits. Saving them can make what was read for `request` out of date."""
        document, project_before = self._document, self._document.project_path
        if not self.saving.may_leave():
            return False
        wants_newest = request.found or not (request.project or request.afresh)
        is_open = document.song is not None and document.song.path == song.path
        if wants_newest and is_open and document.project_path != project_before:
            return False  # its newest work has just been saved, and is in view
        if request.path and not request.recovered_from and (now := stamp(request.path)) != request.stamp:
            # It was saved since it was read: by this window, which then shows it already, or by another.
            if now != document.project_stamp or document.has_unsaved_work:
                self.open(request.path)
            return False
        return True

    def _show(self, song: Song, digest: str, request: OpenRequest) -> None:
        document, project = self._document, request.project
        if not (request.recovered_from or request.afresh):
            for copy, orphan in self.recovery.orphans():
                if request.is_continued_by(orphan, song.path, digest):
                    project, request = orphan, replace(request, path=orphan.origin, recovered_from=copy)
                    break
        saved, project = (
            project,
            for_song(project, song, digest) if project else self._new_project(song, digest, request),
        )
        document.project_stamp = project.origin_stamp if request.recovered_from else request.stamp
        unsaved = bool(request.recovered_from or request.relocated)
        document.open(song, request.with_reference(project), request.path, unsaved=unsaved)
        self._context.transport.seek(project.view.position)
        if saved and not saved.player_clock:
            self._explain_upgrade(saved, project, song)
        if request.recovered_from and self.recovery.is_current:
            forget(request.recovered_from)
            text = "Your unsaved edits were recovered."
            self._notices.tell("recovered", text, "Save", self.saving.save, stays=True)
        self._offer_recovery()
        self._tell_what_turned_up(song, request, changed=bool(saved and saved.fingerprint != digest))
        self.places.remember(request.path or song.path, song.path)
        if request.play:
            self._context.transport.toggle()

    def _explain_upgrade(self, saved: Project, shown: Project, song: Song) -> None:
        if saved.hierarchy and not shown.hierarchy and saved.fingerprint == shown.fingerprint:
            text = f"This project was made from only part of {song.path.name}, so it is analysed again."
            self._notices.tell("clock", f"{text} Your own sections are kept.")
        elif abs(shown.duration - saved.duration) > _NOTICEABLE_SECONDS:
            text = f"Times in {song.path.name} now count as in a player. The sections moved with their music."
            self._notices.tell("clock", text)

    def _new_project(self, song: Song, digest: str, request: OpenRequest) -> Project:
        document = self._document
        parameters = request.parameters or carried_over(document.parameters)
        view = SavedView(features=document.features, snap=document.snap)
        return Project(song.path.absolute(), digest, song.duration, parameters=parameters, view=view)

    def _tell_what_turned_up(self, song: Song, request: OpenRequest, *, changed: bool) -> None:
        notices, reference = self._notices, request.reference
        if reference.remark:
            notices.hinted.emit(reference.remark)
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
