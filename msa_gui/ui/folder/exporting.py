"""Export all: the questions before it, and the report after."""

import os
from functools import partial

from PySide6.QtWidgets import QWidget

from msa_gui.annotations.words import plural
from msa_gui.document.document import Document
from msa_gui.document.notices import Notices
from msa_gui.document.tasks import Priority, Task, reporter
from msa_gui.formats import FORMATS
from msa_gui.library.export_all import ExportReport, FolderExport
from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.files.annotator import annotator
from msa_gui.ui.files.exports import BY_TYPE, ask_format_and_names
from msa_gui.ui.files.places import Places
from msa_gui.ui.folder.open_folder import OpenFolder
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences


def ask_what_to_export(
    window: QWidget, document: Document, folder: OpenFolder, places: Places, preferences: Preferences
) -> Task[ExportReport] | None:
    root, songs = folder.songs.folder, folder.songs.songs
    what = f"{plural(len(songs), 'song')}: my corrections, or else {METHODS[folder.parameters.method].title}"
    if not (choice := ask_format_and_names(window, preferences, [what])):
        return None
    start = preferences.for_folder("exports", root) or root
    if not (target := dialogs.choose_folder(window, "A folder for the exports", start)):
        return None
    references, failed = places.references_for(songs[0]).chosen, partial(document.notices.error, "write")
    if references and os.path.realpath(references) == os.path.realpath(target):
        failed(f"Cannot export to {target}: it holds the references. Choose another.")
        return None
    preferences.set_for_folder("exports", root, target)
    shown = document.as_project() if document.song else None
    kind, by_type = FORMATS[choice.format], preferences.get(f"switches/{BY_TYPE}", False)
    may_be_corrected = any(each is None or each.corrected for each in folder.songs.summaries)
    if (name := annotator(window, preferences, may_ask=kind.names_annotator and may_be_corrected)) is None:
        return None
    chords = document.chords
    export = FolderExport(
        target, kind, choice.names, folder.parameters, shown, name, by_type, chords.shown, chords.notation
    )

    def progress(done: int) -> None:
        reporter()(f"Exporting {done + 1} of {len(songs)}", done / len(songs))

    tell = partial(_report, window, document.notices, export)
    return Task(Priority.EXPORT_FOLDER, partial(export.write, songs, progress), tell, failed, "Exporting")


def _report(window: QWidget, notices: Notices, export: FolderExport, outcome: ExportReport) -> None:
    songs = plural(outcome.written, "song")
    text = f"Exported {songs} to {export.folder}, {outcome.corrected} with corrections."
    if outcome.renamed:
        text += f" Where a name was taken, the song's ending was added, as in {outcome.renamed[0].name}."
    if outcome.backups:
        text += f" What was there is kept, as in {outcome.backups[0].name}."
    text = " ".join([text, *outcome.caveats[:1]])
    if outcome.failures:
        failed = f"{plural(len(outcome.failures), 'song')} could not be exported."
        shown = "\n".join([failed, "", *outcome.failures[:10]])
        details = "\n".join(outcome.failures) if len(outcome.failures) > 10 else ""
        explain = partial(dialogs.ask, window, "Export all", shown, details=details)
        notices.tell("write", f"{text} {failed}", "Show why", explain, stays=True)
    else:
        notices.tell("write", text)
