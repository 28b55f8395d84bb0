"""What the empty window shows."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from msa_gui.ui.controls import fill_layout, plain_label, quiet_label
from msa_gui.ui.theme import ICONS
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.words import as_html, menu_text

_CENTRE = Qt.AlignmentFlag.AlignHCenter


class Welcome(QWidget):
    """Buttons to open a song, a folder, the demo or a recent file."""

    def __init__(
        self,
        choose: Callable[[], None],
        choose_folder: Callable[[], None],
        demo: Callable[[], None],
        open_path: Callable[[Path], None],
    ) -> None:
        super().__init__()
        self._open_path = open_path
        logo = QLabel()
        logo.setPixmap(QIcon(str(ICONS / "app.svg")).pixmap(88, 88))
        heading = plain_label("Drop a song here")
        heading.setFont(scaled_font(self.font(), 26, bold=True))
        self.open_button, self.demo_button = QPushButton("Open a song…"), QPushButton("Try the demo")
        self.open_button.clicked.connect(lambda: choose())
        self.folder_button = QPushButton("Open a folder…")
        self.folder_button.clicked.connect(lambda: choose_folder())
        self.demo_button.clicked.connect(lambda: demo())
        buttons = (self.open_button, self.folder_button, self.demo_button)
        for button in buttons:
            button.setMinimumSize(150, 36)
        self._recent_title = quiet_label("Recent")
        self.recent_buttons: list[QPushButton] = []
        self._recent = fill_layout(QVBoxLayout(), spacing=0)

        column = QVBoxLayout(self)
        column.setSpacing(12)
        column.addStretch(2)
        column.addWidget(logo, 0, _CENTRE)
        column.addWidget(heading, 0, _CENTRE)
        column.addWidget(
            quiet_label("See its verses and choruses, hear and correct them, and export them."), 0, _CENTRE
        )
        column.addSpacing(6)
        column.addLayout(fill_layout(QHBoxLayout(), 1, *buttons, 1))
        column.addWidget(
            quiet_label("MP3, WAV, FLAC, M4A, Ogg and most other audio and video files"), 0, _CENTRE
        )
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
            button = QPushButton(menu_text(path.name))
            button.setFlat(True)
            button.setForegroundRole(QPalette.ColorRole.Link)
            button.setCursor(Qt.CursorShape.PointingHandCursor)
            button.setToolTip(as_html(str(path)))
            button.clicked.connect(lambda _=False, path=path: self._open_path(path))
            self._recent.addWidget(button, 0, _CENTRE)
            self.recent_buttons.append(button)
        self._recent_title.setVisible(bool(paths))
