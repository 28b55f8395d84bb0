"""What the waveform and the plots share: click to seek; drag a passage or a loop's edge."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter

from msa_gui.annotations.overlap import index_at
from msa_gui.document.lane import PASSAGE
from msa_gui.ui.context import Context
from msa_gui.ui.theme import translucent
from msa_gui.ui.timeline.base import TimeWidget
from msa_gui.ui.timeline.loop_marks import draw_loop

_DRAG = 5  # pixels
_GRAB_DISTANCE = 6  # pixels on each side of a loop's edge


class SoundRow(TimeWidget):
    """A row that shows the selection, and the loop unless another row does."""

    shows_loop = True

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.setCursor(Qt.CursorShape.IBeamCursor)
        self.setMouseTracking(True)
        self.setStatusTip("Click to move the playhead, drag to select a passage, and scroll to zoom.")
        self._pressed: float | None = None
        self._dragged = False
        self._edge: str | None = None  # of the loop, under the pressed mouse
        context.transport.loop_changed.connect(self.update)

    def draw_overlay(self, painter: QPainter) -> None:
        transport = self.context.transport
        is_looped = self.shows_loop and transport.loop
        if is_looped:
            draw_loop(self, painter)
        selection = self.document.lanes.selection
        if selection and not (is_looped and transport.is_looping(selection.segment)):
            accent = self.palette().highlight().color()
            for each in self.in_view(selection.repeats):
                chosen = each == selection.segment
                box = self.box(each, 0, self.height())
                painter.fillRect(box, translucent(accent, 0.22 if chosen else 0.1))
                painter.fillRect(QRectF(box.left(), 0, box.width(), 3 if chosen else 2), accent)

    def _edge_near(self, x: float) -> str | None:
        loop = self.context.transport.loop
        if len(loop) != 1 or not self.shows_loop:
            return None
        away, edge = min((abs(self.x_of(getattr(loop[0], edge)) - x), edge) for edge in ("start", "end"))
        return edge if away <= _GRAB_DISTANCE else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            x = event.position().x()
            self._pressed, self._dragged, self._edge = self.time_at(x), False, self._edge_near(x)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._pressed is None:
            self.setCursor(Qt.CursorShape.SizeHorCursor if self._edge_near(x) else Qt.CursorShape.IBeamCursor)
            return
        self._dragged |= abs(x - self.x_of(self._pressed)) > _DRAG
        snap = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if self._dragged and self._edge:
            self.context.transport.move_loop_edge(self.time_at(x), start=self._edge == "start", snap=snap)
        elif self._dragged:
            self.context.editor.select_passage(self._pressed, self.time_at(x), snap=snap)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or event.button() != Qt.MouseButton.LeftButton:
            return
        time, self._pressed = self._pressed, None
        selection = self.document.lanes.selection
        if self._edge == "end" or (self._edge and self._dragged):  # a seek to the end would end the loop
            return
        if self._dragged and selection and selection.lane == PASSAGE:
            self.context.transport.play_selection()
            loop = "" if self.context.transport.loop else ", or L to loop it"
            self.document.hint(f"Press F to find more like this passage{loop}.")
        else:
            self.context.transport.seek(time)
            self.context.beat_clicked.emit(time)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The menu acts on the selection, so select what is under the mouse."""
        lanes, time = self.document.lanes, self.time_at(event.x())
        if not (lanes.selection and lanes.selection.segment.start <= time < lanes.selection.segment.end):
            lanes.select(lanes.main, index_at(lanes.segments(lanes.main), time))
        self.context.menu_requested.emit(event.globalPos(), time)
