"""The Help menu."""

import html
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMenu, QTextBrowser, QVBoxLayout, QWidget

from msa_gui.ui.error_handler import log_path
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels import dialogs
from msa_gui.ui.theme import DATA
from msa_gui.ui.words import APP_NAME
from msa_gui.version import VERSION


def _show_guide(window: QWidget, commands: Commands) -> None:
    rows = (
        f"<tr><td align=right><b>{html.escape(keys)}</b>&nbsp;&nbsp;</td><td>{html.escape(text)}</td></tr>"
        for action in commands.actions.values()
        if (keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
        and (text := action.text().replace("&", "").rstrip("…"))
    )
    dialog = QDialog(window)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Guide and keys")
    dialog.resize(500, 600)
    page, guide = QTextBrowser(), (DATA / "guide.html").read_text(encoding="utf-8")
    page.setHtml(f"{guide}<table>{''.join(rows)}</table>")
    QVBoxLayout(dialog).addWidget(page)
    dialog.show()


def fill_help_menu(menu: QMenu, commands: Commands, window: QWidget) -> None:
    about = (
        f"{APP_NAME} {VERSION}\n\nSee, hear, correct and export the form of a song.\n\n"
        "It builds on McFee and Ellis (2014), and on the work of Panagakis, Kotropoulos and Arce.\n\n"
        f"Unexpected errors are logged in {log_path()}."
    )
    commands.add(menu, "guide", "&Guide and keys", partial(_show_guide, window, commands), "F1")
    commands.add(menu, "about", "&About", partial(dialogs.ask, window, "About", about))
