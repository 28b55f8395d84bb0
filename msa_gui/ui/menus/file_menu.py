"""The File menu."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.document.document import Document
from msa_gui.ui.context import Context
from msa_gui.ui.files.exports import Exports
from msa_gui.ui.files.folders import Folders
from msa_gui.ui.files.imports import Imports
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.menus.export_menu import add_exports
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.words import menu_text

_KEY = QKeySequence.StandardKey


def _fill_folder_menu(menu: QMenu, commands: Commands, opener: Opener, folders: Folders) -> None:
    add = partial(commands.add, menu, when=lambda: folders.current and not folders.busy)
    for word, direction, key in (("next", 1, "PgDown"), ("previous", -1, "PgUp")):
        step, can_step = partial(folders.step, direction), partial(folders.can_step, direction)
        add(f"{word} song", f"&{word.capitalize()} song", step, key, when=can_step)
    menu.addSeparator()
    commands.add_toggle(
        menu, "save as I go", "&Save corrections on moving on", opener.saving.set_as_i_go,
        tip="Each song's go into a small project beside it, without a question.",
    )  # fmt: skip
    menu.aboutToShow.connect(lambda: commands.actions["save as I go"].setChecked(opener.saving.as_i_go))
    tip = "Write every song's sections: your corrections where there are any, else the analysis."
    add("export all", "&Export all…", folders.export_all, tip=tip)
    add("close folder", "&Close the folder", folders.close, when=lambda: folders.current)


def _fill_reference_menu(
    menu: QMenu, commands: Commands, document: Document, opener: Opener, imports: Imports
) -> None:
    commands.on_refresh(lambda: menu.setEnabled(document.song is not None))
    add = partial(commands.add, menu)
    tip = "An annotation with a song's name is shown as its reference."
    beside = add("references beside", "&Beside each song", partial(imports.use_references, None), tip=tip)
    tip = "Choose a folder of annotations that are named as the songs are."
    elsewhere = add("choose references", "In a &folder…", imports.choose_references, tip=tip)

    def update_checks() -> None:
        chosen = document.song and opener.places.references_for(document.song.path).chosen
        for action, ticked in ((beside, not chosen), (elsewhere, bool(chosen))):
            action.setCheckable(True)
            action.setChecked(ticked)
        elsewhere.setText(f"In a &folder: {menu_text(chosen.name)}…" if chosen else "In a &folder…")

    menu.aboutToShow.connect(update_checks)


def _fill_import_menu(
    menu: QMenu, commands: Commands, document: Document, opener: Opener, imports: Imports
) -> None:
    add = partial(commands.add, menu, when=lambda: document.song)
    to_compare, to_edit = (partial(imports.annotation, to_edit=each) for each in (False, True))
    tip = "Show someone else's sections in a lane of their own, with scores."
    add("import reference", "A &reference to compare…", to_compare, "Ctrl+I", tip=tip)
    add("import sections", "&Sections to edit…", to_edit, "Ctrl+Shift+I")
    add("import beats", "&Beats…", imports.beats, tip="Replace the beats with those in a file.")
    tip = "Use those in a lab, JAMS or text file as your own."
    add("import chords", "&Chords or a key…", imports.chords, tip=tip)
    menu.addSeparator()
    _fill_reference_menu(menu.addMenu("&Look for references"), commands, document, opener, imports)


def fill_file_menu(
    menu: QMenu, commands: Commands, window: QWidget, context: Context, preferences: Preferences,
    opener: Opener, imports: Imports, exports: Exports, folders: Folders,
) -> None:  # fmt: skip
    document = context.document
    add = partial(commands.add, menu)
    with_song = partial(add, when=lambda: document.song)

    add("open", "&Open…", opener.choose, _KEY.Open, tip="Open a song or a project.", icon_name="open")
    tip = "Work through its songs as a list."
    add("open folder", "Open a fo&lder…", folders.choose, "Ctrl+Shift+O", tip=tip)
    recent = menu.addMenu("Open &recent")

    def list_recent() -> None:
        recent.clear()
        for path in preferences.recent:
            recent.addAction(menu_text(path.name), partial(opener.open, path)).setStatusTip(str(path))
        if recent.isEmpty():
            recent.addAction("Nothing yet").setEnabled(False)

    recent.aboutToShow.connect(list_recent)
    add("demo", "Open the demo son&g", opener.open_demo)
    _fill_folder_menu(folder := menu.addMenu("Fol&der"), commands, opener, folders)
    commands.on_refresh(lambda: folder.setEnabled(bool(folders.current or opener.saving.as_i_go)))
    menu.addSeparator()
    tip = "Keep your edits and the analysis in a small file."
    with_song("save", "&Save project", opener.saving.save, _KEY.Save, tip=tip)
    with_song("save as", "Save project &as…", opener.saving.save_as, "Ctrl+Shift+S")
    tip = "Show the song without your saved work, which stays in its file."
    add("afresh", "Start this so&ng afresh", opener.start_afresh, when=lambda: document.project_path, tip=tip)
    menu.addSeparator()
    _fill_import_menu(menu.addMenu("&Import"), commands, document, opener, imports)
    add_exports(menu, commands, context, exports)
    menu.addSeparator()
    add("quit", "&Quit", window.close, "Ctrl+Q")
