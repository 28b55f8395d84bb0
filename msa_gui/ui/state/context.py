"""What every view is handed: the state to draw and the places to send intents."""

from PySide6.QtCore import QObject, QPoint, Signal

from msa_gui.ui.state.editor import Editor
from msa_gui.ui.state.session import Session
from msa_gui.ui.state.transport import Transport


class Context(QObject):
    menu_requested = Signal(QPoint, float)  # where on screen, and at what time in the song
    rename_requested = Signal()
    contrast_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.session = Session(self)
        self.transport = Transport(self.session)
        self.editor = Editor(self.session, self.transport)
        self.contrast = 0.0  # of the matrices, from -1 to 1

    def set_contrast(self, contrast: float) -> None:
        self.contrast = contrast
        self.contrast_changed.emit()
