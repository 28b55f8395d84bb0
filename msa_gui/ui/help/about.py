"""The About dialog."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from msa_gui.ui.controls import fill_layout, quiet_label
from msa_gui.ui.help.licences import notices
from msa_gui.ui.theme import ICONS
from msa_gui.ui.words import APP_NAME
from msa_gui.version import VERSION

_SUMMARY = (
    f"<big><b>{APP_NAME} {VERSION}</b></big><br>See, hear, correct and export the form of a song.<br>"
    "It builds on McFee and Ellis (2014), and on the work of Panagakis, Kotropoulos and Arce."
)
_TERMS = (
    "Its own code is under the MIT licence. With the libraries below, it may be handed on under the GNU GPL, "
    "version 3. It comes with no warranty."
)


class AboutDialog(QDialog):
    """The version, and the licence of each component."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About")
        self.resize(940, 580)
        logo, terms, listed = QLabel(), quiet_label(_TERMS), notices()
        logo.setPixmap(QIcon(str(ICONS / "app.svg")).pixmap(56))
        terms.setWordWrap(True)
        self.components, self.text = QListWidget(), QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.components.setAccessibleName("Components")
        self.components.setFixedWidth(250)
        self.components.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.components.addItems(
            [f"{each.name} {each.version}" if each.version else f"    {each.name}" for each in listed]
        )
        self.components.currentRowChanged.connect(lambda row: self.text.setPlainText(listed[row].text))
        self.components.setCurrentRow(0)
        self.text.setAccessibleName("Licence")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox()
        buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.rejected.connect(self.reject)
        heading = fill_layout(QHBoxLayout(), logo, (QLabel(_SUMMARY), 1), spacing=12)
        body = fill_layout(QHBoxLayout(), self.components, self.text)
        fill_layout(QVBoxLayout(self), heading, terms, body, buttons, margins=(12, 12, 12, 12), spacing=10)
