"""The Help menu."""

import html
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMenu, QTextBrowser, QVBoxLayout, QWidget

from msa_gui.ui.error_handler import log_path
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels import dialogs
from msa_gui.ui.words import APP_NAME
from msa_gui.version import VERSION

_GUIDE = """
<h3>In a minute</h3>
<p><b>Hear.</b> Click a section. Sections with the same letter and colour are repeats; names in italics are
suggestions.</p>
<p><b>More or less detail.</b> Drag the Granularity slider.</p>
<p><b>Correct.</b> Drag a boundary, double-click to rename, or right-click for everything else. Your first
edit makes the sections your own, and from then on the slider leaves them alone.</p>
<p><b>A broken line with a question mark</b> is a boundary that may be wrong. U plays the next one.</p>
<p><b>Wrong bars?</b> Click the tempo in the toolbar, or right-click where a bar should start.</p>
<p><b>Practise.</b> Loop a section, Shift-click to take in more, and click Speed in the toolbar.</p>
<p><b>Teach.</b> Right-click a section to divide the sections into phrases. File &gt; Print makes a chart.</p>
<p><b>An album or a concert</b> is divided into its pieces. Click one to zoom to it.</p>
<p><b>The squares</b> compare every moment with every other. Bright blocks and stripes are repeats.</p>
<h3>Keys</h3>
"""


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
    page = QTextBrowser()
    page.setHtml(f"{_GUIDE}<table>{''.join(rows)}</table>")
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
