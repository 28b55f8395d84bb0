"""The File menu."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.ui.files.documents import Documents
from msa_gui.ui.files.exports import Exports
from msa_gui.ui.files.imports import Imports
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.menus.export_menu import add_exports
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.state.context import Context
from msa_gui.ui.words import menu_text

_KEY = QKeySequence.StandardKey


def fill_file_menu(
    menu: QMenu, commands: Commands, window: QWidget, context: Context, preferences: Preferences,
    documents: Documents, imports: Imports, exports: Exports,
) -> None:  # fmt: skip
    session = context.session
    add = partial(commands.add, menu)
    with_song = partial(add, when=lambda: session.song)

    add("open", "&Open…", documents.choose, _KEY.Open, tip="Open a song or a project.", picture="open")
    recent = menu.addMenu("Open &recent")

    def list_recent() -> None:
        recent.clear()
        for path in preferences.recent:
            recent.addAction(menu_text(path.name), partial(documents.open, path)).setStatusTip(str(path))
        if recent.isEmpty():
            recent.addAction("Nothing yet").setEnabled(False)

    recent.aboutToShow.connect(list_recent)
    add("demo", "Open the &demo song", documents.open_demo)
    menu.addSeparator()
    with_song(
        "save",
        "&Save project",
        documents.saving.save,
        _KEY.Save,
        tip="Keep your edits and the analysis in a small file.",
    )
    with_song("save as", "Save project &as…", documents.saving.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    with_song(
        "import reference",
        "&Import a reference to compare…",
        partial(imports.annotation, to_edit=False),
        "Ctrl+I",
        tip="Show someone else's sections in a lane of their own, with scores.",
    )
    with_song(
        "import sections",
        "Import sections to edi&t…",
        partial(imports.annotation, to_edit=True),
        "Ctrl+Shift+I",
    )
    with_song("import beats", "Import &beats…", imports.beats, tip="Replace the beats with those in a file.")
    menu.addSeparator()
    add_exports(menu, commands, context, exports)
    menu.addSeparator()
    add("quit", "&Quit", window.close, "Ctrl+Q")
