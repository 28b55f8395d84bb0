"""The arrangement's own lane: its sections in the order in which they are played, and the seams between."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.arrangement import end_to_end
from msa_gui.annotations.model import Segments
from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name
from msa_gui.document.editing.arranging import Arranger
from msa_gui.ui.arranging.marks import REACH, draw_mark, seam_text
from msa_gui.ui.context import Context
from msa_gui.ui.controls import ENTER_KEYS, LEFT, draw_elided
from msa_gui.ui.theme import NEUTRAL, PLAYHEAD, text_colour_on, translucent, type_colours
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.words import SHORT_NAMES, section_tooltip

_TOP, _BLOCK_HEIGHT = 17, 26  # pixels; the seams' marks are above the blocks
_END_ROOM = 52  # pixels, for the length
_DRAG = 6  # pixels


class ArrangementLane(QWidget):
    """Click a block or a seam to hear it, and drag a block to move it. It has a time axis of its own."""

    block_chosen = Signal(int, bool)  # and whether to play it
    block_moved = Signal(int, int)

    def __init__(self, context: Context, arranger: Arranger) -> None:
        super().__init__()
        self._context, self._seams, self._arranger = context, context.document.seams, arranger
        self.blocks: Segments = ()  # with the song's times
        self.placed: Segments = ()  # the same, with the arrangement's
        self.selected: int | None = None
        self._pressed: tuple[int, float] | None = None  # a block, and the x of the press
        self._dragged_by: float | None = None  # pixels
        self.setFixedHeight(_TOP + _BLOCK_HEIGHT + 1)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Arrangement")
        context.transport.moved.connect(self.update)
        context.transport.state_changed.connect(self.update)

    def reload(self) -> None:
        if (blocks := self._arranger.blocks) != self.blocks:
            self.blocks, self.placed, self.selected = blocks, end_to_end(blocks), None
            self._pressed = self._dragged_by = None
        self.update()

    @property
    def _scale(self) -> float:
        """Pixels to a second. The song's own length always fits, so that a shorter edit looks shorter."""
        whole = self._seams.piece or self._context.document
        return (self.width() - _END_ROOM) / max(self._seams.arrangement.duration, whole.duration, 1)

    def x_of(self, time: float) -> float:
        return time * self._scale

    def _box(self, index: int) -> QRectF:
        each = self.placed[index]
        return QRectF(self.x_of(each.start), _TOP, max(self.x_of(each.duration) - 1, 1), _BLOCK_HEIGHT)

    def _seam_at(self, point: QPointF) -> int | None:
        distances = [abs(self.x_of(each) - point.x()) for each in self._seams.arrangement.offsets[1:-1]]
        is_near = point.y() < _TOP and min(distances, default=REACH + 1) <= REACH
        return distances.index(min(distances)) if is_near else None

    def _block_at(self, point: QPointF) -> int | None:
        return index_at(self.placed, point.x() / self._scale) if point.y() >= _TOP else None

    def _destination(self) -> int:
        """Of the block that is dragged: before the first other one whose middle the mouse has not passed."""
        assert self._pressed and self._dragged_by is not None
        index, x = self._pressed[0], self._pressed[1] + self._dragged_by
        return sum(self._box(other).center().x() < x for other in range(len(self.placed)) if other != index)

    def paintEvent(self, event: QPaintEvent) -> None:
        arrangement, ink, transport = (
            self._seams.arrangement,
            self.palette().text().color(),
            self._context.transport,
        )
        with QPainter(self) as painter:
            painter.setFont(scaled_font(self.font(), 11))
            for index in range(len(self.placed)):
                self._draw_block(painter, index, self._box(index))
            end = self.x_of(arrangement.duration)
            if arrangement.fade:
                start, bottom = self.x_of(arrangement.duration - arrangement.fade), _TOP + _BLOCK_HEIGHT
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self.palette().window())
                painter.drawPolygon([QPointF(start, _TOP), QPointF(end, _TOP), QPointF(end, bottom)])
            painter.setPen(ink)
            length = clock_text(arrangement.exact_length or arrangement.duration)
            painter.drawText(QRectF(end + 5, _TOP, _END_ROOM, _BLOCK_HEIGHT), LEFT, length)
            for index, jump in enumerate(arrangement.jumps):
                x, selected = self.x_of(arrangement.offsets[index + 1]), index == self._seams.selected
                painter.fillRect(QRectF(x - 1.5, _TOP - 6, 2, _BLOCK_HEIGHT + 6), ink)
                quality, centre = self._seams.quality(jump), QPointF(x - 0.5, _TOP / 2)
                draw_mark(painter, centre, quality, ink, selected=selected and not self._seams.loop)
            if self._pressed and self._dragged_by is not None:
                self._draw_drag(painter, self._pressed[0], self._dragged_by)
            if transport.splice and not self._seams.loop:
                painter.fillRect(
                    QRectF(self.x_of(transport.player.position) - 1, 0, 2, self.height()), PLAYHEAD
                )

    def _draw_block(self, painter: QPainter, index: int, box: QRectF) -> None:
        each = self.blocks[index]
        colour = type_colours(self._context.document.sections).get(each.label, NEUTRAL)
        painter.fillRect(box, colour)
        painter.setPen(text_colour_on(colour))
        name, room = one_line(display_name(each)), box.adjusted(5, 0, -2, 0)
        names = (name, SHORT_NAMES.get(name, name), each.label)
        fitting = (text for text in names if painter.fontMetrics().horizontalAdvance(text) <= room.width())
        if room.width() > 5:
            draw_elided(painter, room, next(fitting, name))
        if index == self.selected:
            painter.setPen(QPen(self.palette().text(), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(box.adjusted(1, 1, -1, -1))

    def _draw_drag(self, painter: QPainter, index: int, by: float) -> None:
        painter.fillRect(self._box(index), translucent(self.palette().window().color(), 0.75))
        painter.setOpacity(0.85)
        self._draw_block(painter, index, self._box(index).translated(by, -6))
        painter.setOpacity(1)
        to = self._destination()
        x = self._box(to).right() if to > index else self._box(to).left()
        painter.fillRect(QRectF(x - 1, 0, 3, self.height()), self.palette().highlight())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
        if (seam := self._seam_at(point)) is not None and is_left:
            self._seams.select(seam)
            self._context.seam_clicked.emit(seam)
        elif (block := self._block_at(point)) is not None:
            self._pressed = (block, point.x()) if is_left else None
            self.block_chosen.emit(block, False)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed and (self._dragged_by is not None or abs(point.x() - self._pressed[1]) > _DRAG):
            self._dragged_by = point.x() - self._pressed[1]
            self.update()
        seam, block, tip = self._seam_at(point), self._block_at(point), ""
        if seam is not None:
            tip = seam_text(self._seams, self._seams.arrangement.jumps[seam])
        elif block is not None and not self._pressed:
            tip = section_tooltip(self.blocks[block], self._context.document.beats)
        self.setToolTip(tip)
        self.setCursor(Qt.CursorShape.PointingHandCursor if tip else Qt.CursorShape.ArrowCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed:
            index, to = self._pressed[0], None if self._dragged_by is None else self._destination()
            self._pressed = self._dragged_by = None
            self.block_chosen.emit(index, True) if to is None else self.block_moved.emit(index, to)
            self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Left and Right choose a block, Up and Down a seam, and Enter plays it."""
        key, seam, count = event.key(), self._seams.selected, len(self._seams.arrangement.jumps)
        along = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(key))
        across = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(key))
        if along:
            index = 0 if self.selected is None else self.selected + along
            self.block_chosen.emit(min(max(index, 0), len(self.blocks) - 1), False)
        elif across and count:
            self._seams.select(0 if seam is None else (seam + across) % count)
        elif key in ENTER_KEYS and seam is not None:
            self._context.seam_clicked.emit(seam)
        elif key in ENTER_KEYS:
            self.block_chosen.emit(self.selected or 0, True)
        else:
            event.ignore()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.update()
