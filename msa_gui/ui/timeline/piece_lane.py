"""The lane of a long recording's pieces."""

from PySide6.QtGui import QContextMenuEvent, QPainter, QPen

from msa_gui.document.lane import PIECES, Lane
from msa_gui.ui.context import Context
from msa_gui.ui.timeline.lanes import EditableLane


class PieceLane(EditableLane):
    """A click zooms to a piece, and does not play it."""

    hint = "Click a piece to zoom to it, and again to see them all. Drag its ends, or right-click for more."

    def __init__(self, context: Context, height: int, *, figure: bool = False) -> None:
        super().__init__(context, PIECES, height, figure=figure)
        self._clicked = 0.0
        self.document.settings_changed.connect(self.update)

    def activate(self, lane: Lane, index: int, *, more: bool) -> None:
        self._clicked = self.document.pieces[index].start
        self.context.navigation.toggle_piece_zoom(index)

    def rename(self) -> None:
        """The piece of the first click: its zoom may have moved another under the mouse."""
        self.context.piece_rename_requested.emit(self._clicked)

    def draw_overlay(self, painter: QPainter) -> None:
        """The piece that the matrices show is outlined."""
        if (piece := self.document.shown_piece) and self.in_view((piece,)):
            painter.setPen(QPen(self.palette().text().color(), 1))
            painter.drawRect(self.box(piece, 1, self.height() - 5).adjusted(0, 0, -2, 0))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.context.piece_menu_requested.emit(event.globalPos(), self.time_at(event.x()))
