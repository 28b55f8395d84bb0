"""What the empty window shows."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from msa_gui.ui.controls import fill_layout, plain_label, quiet_label
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.theme import ICONS
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.words import as_html, menu_text

_CENTRE = Qt.AlignmentFlag.AlignHCenter


class Welcome(QWidget):
    """Buttons to open a song, a folder, the demo or a recent file."""

    def __init__(self, opener: Opener, choose_folder: Callable[[], None]) -> None:
        super().__init__()
        self._opener = opener
        logo = QLabel(pixmap=QIcon(str(ICONS / "app.svg")).pixmap(88, 88))
        heading = plain_label("Drop a song here")
        heading.setFont(scaled_font(self.font(), 26, bold=True))
        self.open_button, self.demo_button = QPushButton("Open a song…"), QPushButton("Try the demo")
        self.folder_button = QPushButton("Open a folder…")
        buttons = (self.open_button, self.folder_button, self.demo_button)
        for button, action in zip(buttons, (opener.choose, choose_folder, opener.open_demo), strict=True):
            button.setMinimumSize(150, 36)
            button.clicked.connect(lambda _=False, action=action: action())
        self._recent_title = quiet_label("Recent")
        self.recent_buttons: list[QPushButton] = []
        self._recent = fill_layout(QVBoxLayout(), spacing=0)

        purpose = quiet_label("See its verses and choruses, hear and correct them, and export them.")
        formats = quiet_label("MP3, WAV, FLAC, M4A, Ogg and most other audio and video files")
        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addStretch(2)
        for label in (logo, heading, purpose):
            column.addWidget(label, 0, _CENTRE)
        column.addSpacing(6)
        column.addLayout(fill_layout(QHBoxLayout(), 1, *buttons, 1))
        column.addWidget(formats, 0, _CENTRE)
        column.addSpacing(14)
        column.addWidget(self._recent_title, 0, _CENTRE)
        column.addLayout(self._recent)
        column.addStretch(3)

    def show_recent(self, paths: Sequence[Path]) -> None:
        for button in self.recent_buttons:
            button.hide()
            button.deleteLater()
        self.recent_buttons = []
        for path in paths[:5]:
            button = QPushButton(menu_text(path.name), flat=True)
            button.setForegroundRole(QPalette.ColorRole.Link)
            button.setCursor(Qt.CursorShape.PointingHandCursor)
            button.setToolTip(as_html(str(path)))
            button.clicked.connect(lambda _=False, path=path: self._opener.open(path))
            self._recent.addWidget(button, 0, _CENTRE)
            self.recent_buttons.append(button)
        self._recent_title.setVisible(bool(paths))
