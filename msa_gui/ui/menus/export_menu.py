"""The part of the File menu that writes things out."""

from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.ui.figures import TIMELINE
from msa_gui.ui.files.exports import Exports
from msa_gui.ui.matrices.cards import CARDS
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.lane import MINE


def add_exports(menu: QMenu, commands: Commands, context: Context, exports: Exports) -> None:
    session = context.session
    add = partial(commands.add, menu)
    with_song = partial(add, when=lambda: session.song)
    export = add(
        "export",
        "&Export sections…",
        exports.sections,
        "Ctrl+E",
        when=lambda: session.lanes.segments(session.lanes.main),
        picture="export",
        tip="Write the sections for Audacity, a DAW, a spreadsheet and more.",
    )
    commands.follow(
        lambda: export.setIconText("Export my sections" if session.lanes.main == MINE else "Export")
    )
    add(
        "export audio",
        "Export the selection as a&udio…",
        exports.selection_audio,
        "Ctrl+Shift+E",
        when=lambda: session.lanes.selection,
    )
    add(
        "export all audio",
        "Export e&very section as audio…",
        exports.all_audio,
        when=lambda: session.lanes.segments(session.lanes.main),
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
