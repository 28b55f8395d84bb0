"""The File menu."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.ui.figures import TIMELINE
from msa_gui.ui.files.documents import Documents
from msa_gui.ui.files.exports import Exports
from msa_gui.ui.files.imports import Imports
from msa_gui.ui.matrices.cards import CARDS
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.session import MINE
from msa_gui.ui.words import menu_text

_KEY = QKeySequence.StandardKey


def fill_file_menu(
    menu: QMenu, commands: Commands, window: QWidget, context: Context, preferences: Preferences,
    documents: Documents, imports: Imports, exports: Exports,
) -> None:  # fmt: skip
    session, editor = context.session, context.editor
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
    export = add(
        "export",
        "&Export sections…",
        exports.sections,
        "Ctrl+E",
        when=lambda: editor.segments,
        picture="export",
        tip="Write the sections for Audacity, a DAW, a spreadsheet and more.",
    )
    commands.follow(
        lambda: export.setIconText("Export my sections" if session.main_lane == MINE else "Export")
    )
    add(
        "export audio",
        "Export the selection as a&udio…",
        exports.selection_audio,
        "Ctrl+Shift+E",
        when=lambda: session.selection,
    )
    add(
        "export all audio", "Export e&very section as audio…", exports.all_audio, when=lambda: editor.segments
    )
    figures = menu.addMenu("Save a &figure")
    commands.add(
        figures, "figure timeline", "Timeline…", partial(exports.figure, TIMELINE), when=lambda: session.song
    )
    for name, kind in CARDS.items():
        ready = partial(session.analyser.result, kind.result)
        commands.add(figures, f"figure {name}", f"{kind.title}…", partial(exports.figure, name), when=ready)
    with_song(
        "arrays", "Save all &matrices and features…", exports.arrays, tip="As NumPy arrays, in one .npz file."
    )
    menu.addSeparator()
    add("quit", "&Quit", window.close, "Ctrl+Q")
