"""The submenu about the pieces of a long recording, and the menu of a right click on one."""

from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.words import display_name
from msa_gui.ui.context import Context
from msa_gui.ui.controls import popup_menu
from msa_gui.ui.menus.commands import Commands


class PieceMenu(QObject):
    """Fills `menu`, and answers the context's requests about pieces."""

    def __init__(self, menu: QMenu, commands: Commands, window: QWidget, context: Context) -> None:
        super().__init__(window)
        self._window, self._commands = window, commands
        self._editor, self._document = editor, document = context.pieces, context.document
        add = partial(commands.add, menu, when=lambda: document.pieces)
        add("previous piece", "&Previous piece", partial(context.navigation.step_piece, -1), "Alt+Up")
        add("next piece", "&Next piece", partial(context.navigation.step_piece, 1), "Alt+Down")
        menu.addSeparator()
        add(
            "new piece", "A new piece &starts at the playhead", lambda: editor.start_at(document.playhead),
            when=lambda: document.song, tip="Each piece has its own tempo, bars, letters and names.",
        )  # fmt: skip
        add("one piece", "It is all &one piece", editor.join_all)
        add(
            "find pieces", "&Find the pieces again", editor.find_again,
            when=lambda: document.song, tip="By the sound, whatever a CUE sheet says.",
        )  # fmt: skip
        add(
            "sheet pieces", "Take them from the &CUE sheet", editor.follow_sheet,
            when=lambda: document.song, tip="A sheet beside the song, or a sheet or chapters inside it.",
        )  # fmt: skip
        context.piece_menu_requested.connect(self._pop_up)
        context.piece_rename_requested.connect(self._rename, Qt.ConnectionType.QueuedConnection)

    def _pop_up(self, place: QPoint, time: float) -> None:
        editor, menu = self._editor, popup_menu(self._window)
        menu.addAction("A new piece starts here", partial(editor.start_at, time))
        if (index := index_at(self._document.pieces, time)) is not None:
            for text, direction in (("Join with the previous", -1), ("Join with the next", 1)):
                action = menu.addAction(text, partial(editor.join, index, direction))
                action.setEnabled(0 <= index + direction < len(self._document.pieces))
            remove = menu.addAction("Leave it out, as talk or noise", partial(editor.remove, index))
            remove.setEnabled(len(self._document.pieces) > 2)
            menu.addAction("Rename…", partial(self._rename, time))
        menu.addSeparator()
        menu.addActions([self._commands.actions[name] for name in ("zoom all", "one piece")])
        menu.popup(place)

    def _rename(self, time: float) -> None:
        pieces = self._document.pieces
        if (index := index_at(pieces, time)) is not None:
            before = display_name(pieces[index])
            name, accepted = QInputDialog.getText(self._window, "Rename", "Title", text=before)
            if accepted:
                self._editor.rename(pieces[index], name)
