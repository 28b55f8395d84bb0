"""Rows of sections: one lane, or every level stacked."""

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFontMetrics,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QToolTip, QWidget

from msa_gui.annotations import edits
from msa_gui.annotations.model import SILENCE, Segment, Segments
from msa_gui.annotations.overlap import index_at
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.lane import LEVEL, MINE, Lane, Level
from msa_gui.ui.state.session import Session
from msa_gui.ui.theme import blend, ink_on, type_colours
from msa_gui.ui.timeline.base import TimeWidget, scaled_font
from msa_gui.ui.words import one_line, section_tooltip

_GRIP = 5  # pixels on each side of a boundary
_ROOM_FOR_DOUBT = 30  # pixels
_SHORT_NAMES = {"Instrumental": "Inst", "Pre-chorus": "Pre"}  # "In…" could be an intro
_CENTRED = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine


def _fitted(text: str, room: float, metrics: QFontMetrics) -> str:
    if len(text) <= 1:  # Qt never elides one letter, and a G that is cut short reads as a C
        return one_line(text) if room >= 12 or metrics.horizontalAdvance(text) <= room + 1 else ""
    short = metrics.elidedText(one_line(text[:200]), Qt.TextElideMode.ElideRight, int(room))
    return short if len(short) > 2 or short == text else ""


class SectionRows(TimeWidget):
    """Draws rows of sections, plays the one that is clicked and describes the one under the mouse."""

    def rows(self) -> list[tuple[Lane, float, float]]:
        """Each row's lane, top and height."""
        raise NotImplementedError

    def draw(self, painter: QPainter) -> None:
        for lane, top, height in self.rows():
            self._draw_row(painter, self.session.lanes.segments(lane), top, height)

    def _draw_row(self, painter: QPainter, segments: Segments, top: float, height: float) -> None:
        colours = self._colours(segments)
        if SILENCE in colours:
            colours[SILENCE] = blend(colours[SILENCE], self.palette().window().color(), 0.55)
        inks = {label: ink_on(colour) for label, colour in colours.items()}
        tall = height >= 20
        font = scaled_font(self.font(), 12 if tall else min(int(height) - 1, 10), bold=tall)
        metrics = QFontMetrics(font)
        painter.setFont(font)
        for each, left, room in self.placed(self.in_view(segments)):
            width = max(room - 1, 0.7)
            painter.fillRect(QRectF(left, top, width, height), colours[each.label])
            if height >= 9 and width > 8:
                indent = (5 if tall and width > 24 else 2) - min(left, 0)
                painter.setPen(inks[each.label])
                self._draw_words(
                    painter, each, QRectF(left + indent, top, width - indent - 1, height), metrics
                )
            if each.note and width > 9:
                corner = QPointF(left + width, top)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(inks[each.label])
                painter.drawPolygon([corner, corner - QPointF(8, 0), corner + QPointF(0, 8)])

    def _colours(self, segments: Segments) -> dict[str, QColor]:
        return type_colours(segments)

    def _draw_words(self, painter: QPainter, section: Segment, box: QRectF, metrics: QFontMetrics) -> None:
        label, height = _fitted(section.label, box.width(), metrics), box.height()
        if label != SILENCE and section.label == SILENCE:
            return
        two_lines = height >= 30  # which leaves the name the whole width
        painter.drawText(box.adjusted(0, 1, 0, -height / 2) if two_lines else box, _CENTRED, label)
        if height >= 20 and (words := section.name or section.suggestion):
            if two_lines:
                rest = box.adjusted(-1, height / 2 - 1, 0, -1)
            else:
                rest = box.adjusted(metrics.horizontalAdvance(label) + (5 if label else 0), 0, 0, 0)
            painter.save()
            painter.setFont(scaled_font(self.font(), 11, italic=not section.name))
            if not section.name and painter.fontMetrics().horizontalAdvance(words) > rest.width():
                words = _SHORT_NAMES.get(words, words)
            painter.drawText(rest, _CENTRED, _fitted(words, rest.width(), painter.fontMetrics()))
            painter.restore()

    def draw_marks(self, painter: QPainter) -> None:
        selection = self.session.lanes.selection
        if selection is None:
            return
        ink = self.palette().text().color()
        for each in self.in_view(selection.repeats):
            painter.fillRect(self.box(each, self.height() - 2, 2).adjusted(0, 0, -1, 0), ink)
        for lane, top, height in self.rows():
            if lane == selection.lane and self.in_view((selection.segment,)):
                painter.setPen(QPen(ink, 2, j=Qt.PenJoinStyle.MiterJoin))
                painter.drawRect(self.box(selection.segment, top, height).adjusted(1, 1, -2, -1))

    def section_at(self, point: QPoint) -> tuple[Lane, int] | None:
        for lane, top, height in self.rows():
            if top - 1 <= point.y() <= top + height + 2:
                index = index_at(self.session.lanes.segments(lane), self.time_at(point.x()))
                return None if index is None else (lane, index)
        return None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            hit := self.section_at(event.position().toPoint())
        ):
            self.context.transport.play_section(*hit)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if hit := self.section_at(event.pos()):
            self.session.lanes.select(*hit)
            self.context.menu_requested.emit(event.globalPos(), self.time_at(event.x()))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            hit = self.section_at(event.pos())
            text = (
                section_tooltip(self.session.lanes.segments(hit[0])[hit[1]], self.session.beats)
                if hit
                else ""
            )
            if hit and hit[1] in self.session.lanes.doubtful_starts(hit[0]):
                text += "<br>Its start is doubtful. U plays the next such boundary."
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)


class LaneView(SectionRows):
    """One lane. The main lane's boundaries can be dragged."""

    def __init__(self, context: Context, lane: Lane | None, height: int, *, figure: bool = False) -> None:
        """A `lane` of None is the session's main lane, whichever that is."""
        super().__init__(context, figure=figure)
        self._lane = lane
        self._grabbed: float | None = None  # the boundary under the pressed mouse
        self._grab_x = 0.0
        self._dragging = False
        self.setFixedHeight(height)
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip(
            "Click a section to hear it, drag a boundary, double-click to rename, or right-click for more."
            if lane is None
            else "Click a section to hear it; right-click to take it into your own sections."
        )
        self.session.lanes.changed.connect(self.redraw)

    @property
    def lane(self) -> Lane:
        return self.session.lanes.main if self._lane is None else self._lane

    def rows(self) -> list[tuple[Lane, float, float]]:
        return [(self.lane, 1, self.height() - 4)]

    def draw(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(0, 1, self.width(), self.height() - 4), self.palette().base())
        if self.lane == LEVEL and not self.session.analysis and self.session.analyser.busy:
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Finding the sections…")
        super().draw(painter)
        segments = self.session.lanes.segments(self.lane)
        for index in self.session.lanes.doubtful_starts(self.lane) if self._lane is None else ():
            self._draw_doubt(painter, segments[index].start, segments[max(index - 1, 0)].start)

    def _draw_doubt(self, painter: QPainter, time: float, previous: float) -> None:
        """A broken line for the boundary, and a question mark before it where there is room."""
        x, ink, paper = round(self.x_of(time)), self.palette().text(), self.palette().base()
        painter.fillRect(QRectF(x - 2, 1, 4, self.height() - 4), paper)
        for top in range(2, self.height() - 5, 6):
            painter.fillRect(QRectF(x - 1, top, 2, 3), ink)
        if x - self.x_of(previous) >= _ROOM_FOR_DOUBT:
            badge = QRectF(x - 15, 3, 12, 12)
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(paper)
            painter.drawEllipse(badge)
            painter.setPen(ink.color())
            painter.setFont(scaled_font(self.font(), 10, bold=True))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, "?")
            painter.restore()

    def _boundary_near(self, x: float) -> float | None:
        if self._lane is not None:
            return None
        segments = self.session.lanes.segments(self.lane)
        inner = [
            time
            for time in edits.boundaries(segments)
            if 0 < time < self.viewport.duration or self.lane == MINE
        ]
        nearest = min(inner, key=lambda time: abs(self.x_of(time) - x), default=None)
        return nearest if nearest is not None and abs(self.x_of(nearest) - x) <= _GRIP else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._grab_x = event.position().x()
            self._grabbed = self._boundary_near(self._grab_x)
            if self._grabbed is None:
                super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._grabbed is None:
            near = self._boundary_near(x) is not None
            self.setCursor(Qt.CursorShape.SplitHCursor if near else Qt.CursorShape.PointingHandCursor)
            return
        if not self._dragging and abs(x - self._grab_x) > 2:
            self._dragging = True
            self.grabKeyboard()  # no shortcut may edit under the drag, and Escape drops it
            self.context.editor.begin_drag(self._grabbed)
        if self._dragging:
            free = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.context.editor.drag_to(self.time_at(x), snap=not free)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._grabbed is not None:
            if not self._dragging:  # a click, after all: narrow sections are all boundary
                super().mousePressEvent(event)
            self._let_go(keep=True)

    def _let_go(self, *, keep: bool) -> None:
        if self._dragging:
            self.releaseKeyboard()
        self._grabbed, self._dragging = None, False
        self.context.editor.end_drag(keep=keep)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self._dragging:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._let_go(keep=False)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        on_section = self._lane is None and self._boundary_near(event.position().x()) is None
        if (
            on_section
            and event.button() == Qt.MouseButton.LeftButton
            and self.section_at(event.position().toPoint())
        ):
            self.context.rename_requested.emit()
        else:
            self.mousePressEvent(event)


def level_rows(session: Session, height: int) -> list[tuple[int, float, float]]:
    levels = sorted(session.analysis.hierarchy.levels) if session.analysis else []
    pitch = (height - 2) // max(len(levels), 1)
    return [(m, row * pitch, pitch - 1) for row, m in enumerate(levels)]


class LevelsView(SectionRows):
    """Every level, from coarse at the top to fine. The slider's row is outlined."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self._drawn = self.session.analysis
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip(
            "Every level, from coarse to fine. Click a section to hear it; double-click to show its level."
        )
        self.setAccessibleName("All levels")
        self.session.lanes.changed.connect(self._follow)

    def _follow(self) -> None:
        if self._drawn is not self.session.analysis:
            self._drawn = self.session.analysis
            self.redraw()
        self.update()

    def rows(self) -> list[tuple[Lane, float, float]]:
        return [(Level(m), top, height) for m, top, height in level_rows(self.session, self.height())]

    def _colours(self, segments: Segments) -> dict[str, QColor]:
        """Paler than the lanes above, which matter more."""
        window = self.palette().window().color()
        return {label: blend(colour, window, 0.25) for label, colour in type_colours(segments).items()}

    def draw_marks(self, painter: QPainter) -> None:
        for lane, top, height in self.rows():
            if lane == Level(self.session.lanes.level):
                painter.setPen(QPen(self.palette().text().color(), 1))
                painter.drawRect(QRectF(0, max(top - 1, 0), self.width() - 1, height + min(top, 1)))
        super().draw_marks(painter)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (hit := self.section_at(event.position().toPoint())) and isinstance(hit[0], Level):
            self.session.lanes.set_level(hit[0].m)


class LevelLabels(QWidget):
    """Beside the stacked levels: each row's m. Click or drag to choose one."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip("A level has up to m kinds of section. The dot marks the suggested level.")
        session.lanes.changed.connect(self._follow)

    def _follow(self) -> None:
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (analysis := self._session.analysis):
            return
        with QPainter(self) as painter:
            for m, top, height in level_rows(self._session, self.height()):
                shown = m == self._session.lanes.level
                if shown or height >= 9:
                    role = self.palette().text() if shown else self.palette().placeholderText()
                    painter.setFont(scaled_font(self.font(), 10, bold=shown))
                    painter.setPen(role.color())
                    text = f"{'• ' if m == analysis.hierarchy.suggested else ''}m = {m}"
                    box = QRectF(0, min(max(top + height / 2 - 7, -3), self.height() - 12), self.width(), 14)
                    painter.drawText(box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        for m, top, height in level_rows(self._session, self.height()):
            if top <= event.position().y() <= top + height + 1:
                self._session.lanes.set_level(m)
