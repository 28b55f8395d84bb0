"""What every view is handed: the state to draw and the places to send intents."""

from PySide6.QtCore import QObject, QPoint, Signal

from msa_gui.document.document import Document
from msa_gui.document.editing.bars import BarEditor
from msa_gui.document.editing.boundaries import BoundaryMoves
from msa_gui.document.editing.pieces import PieceEditor
from msa_gui.document.editing.sections import Editor
from msa_gui.document.lane import Lane
from msa_gui.ui.playback.transport import Transport


class Context(QObject):
    menu_requested = Signal(QPoint, float)  # where on screen, and at what time in the song
    bar_menu_requested = Signal(QPoint, float)
    piece_menu_requested = Signal(QPoint, float)
    piece_rename_requested = Signal(float)
    rename_requested = Signal()
    contrast_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.transport = Transport(self.document)
        self.editor = Editor(self.document, self.transport)
        self.moves, self.bars = BoundaryMoves(self.document), BarEditor(self.document)
        self.pieces = PieceEditor(self.document, self.transport)
        self.contrast = 0.0  # of the matrices, from -1 to 1

    def rename_clicked(self) -> None:
        self.transport.take_back_click()
        self.rename_requested.emit()

    def play_clicked(self, lane: Lane, index: int, *, more: bool) -> None:
        """With `more`, as after a Shift-click, the loop takes the section in."""
        (self.transport.extend_loop if more else self.transport.play_section)(lane, index)

    def set_contrast(self, contrast: float) -> None:
        self.contrast = contrast
        self.contrast_changed.emit()
