"""The status bar: hints at the left, and work in progress with its Cancel at the right."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from msa_gui.document.document import Document
from msa_gui.ui.controls import plain_label
from msa_gui.ui.files.exports import Exports
from msa_gui.ui.files.folders import Folders
from msa_gui.ui.files.imports import Imports
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.words import menu_text

_HINT_MILLISECONDS = 8000
_HELD_MILLISECONDS = 3000  # before the tip of whatever is under the pointer may replace a hint


class Status(QStatusBar):
    changed = Signal()

    def __init__(
        self, document: Document, opener: Opener, imports: Imports, exports: Exports, folders: Folders
    ) -> None:
        super().__init__()
        self._analyser, self._opener = document.analyser, opener
        self._imports, self._exports, self._folders = imports, exports, folders
        # Of those that are busy, the first is shown.
        self._sources = (opener, imports, exports, folders, document.analyser)
        self.stage = plain_label()
        self._bar = QProgressBar()
        self._bar.setFixedSize(140, 10)
        self._bar.setTextVisible(False)
        self.cancel_button = QPushButton("Cancel")
        self.cancel_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.cancel_button.clicked.connect(self.cancel)
        for widget in (self.stage, self._bar, self.cancel_button):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.cancel_button.sizeHint().height() + 4)
        for source in self._sources:
            source.progress_changed.connect(self._follow)
        self._held, self._holding = "", QTimer(self, singleShot=True, interval=_HELD_MILLISECONDS)
        self.messageChanged.connect(self._hold)
        document.notices.hinted.connect(self._hint)
        self._follow()

    @property
    def busy(self) -> bool:
        return any(source.busy for source in self._sources)

    def cancel(self) -> None:
        """Stop the work that is shown."""
        for source in self._sources:
            if source.busy:
                source.cancel()
                return

    def _hint(self, text: str) -> None:
        self._held = text
        self._holding.start()
        self.showMessage(text, _HINT_MILLISECONDS)

    def _hold(self, message: str) -> None:
        if self._holding.isActive() and message != self._held:
            self.showMessage(self._held, _HINT_MILLISECONDS)

    def _follow(self) -> None:
        if self._opener.busy:
            title, fraction = self._opener.progress
        elif self._imports.busy:
            title, fraction = "Importing", -1.0
        elif self._exports.busy:
            title, fraction = "Writing", -1.0
        elif self._folders.busy:
            title, fraction = self._folders.progress
        else:
            stage, done, total = self._analyser.progress
            title, fraction = f"{stage}, {min(done + 1, total)} of {total}", (done + 0.3) / max(total, 1)
        self.stage.setText(menu_text(title).replace("&&", "&"))
        self._bar.setRange(0, 0 if fraction < 0 else 100)
        self._bar.setUpdatesEnabled(False)  # or a new value would repaint the whole window there and then
        self._bar.setValue(round(100 * fraction))
        self._bar.setUpdatesEnabled(True)
        for widget in (self.stage, self._bar, self.cancel_button):
            widget.setVisible(self.busy)
        self.changed.emit()
