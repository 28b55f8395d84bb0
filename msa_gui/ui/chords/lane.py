"""The lane of chords, under the sections."""

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from msa_gui.annotations.chords.chord import chord_from
from msa_gui.annotations.chords.notes import Key
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import latest_begun
from msa_gui.annotations.words import length_text
from msa_gui.document.chords import FOUND_CHORDS
from msa_gui.ui.context import Context
from msa_gui.ui.controls import ENTER_KEYS, LEFT
from msa_gui.ui.theme import blend
from msa_gui.ui.timeline.base import TimeWidget, scaled_font

_HEIGHT, _GRAB_DISTANCE, _DRAG = 30, 4, 5  # pixels
_LEGIBLE_WIDTH = 50  # pixels for a chord of the usual length
_USUAL_WIDTH = 700  # pixels of the lane, which has no width before it is first shown
_TONIC_HUE, _HUE_PER_FIFTH = 210, 50  # degrees; neighbours in the key differ plainly
DOUBT_MARK = "?"


def chord_text(context: Context, chord: Segment) -> str:
    track, style = context.document.chords.track or ChordTrack(), context.document.chords.style
    symbol = style.symbol(chord.label, track.key_at((chord.start + chord.end) / 2))
    return f"{symbol}{DOUBT_MARK * (chord.start in track.doubtful)}"


class ChordLane(TimeWidget):
    """Chords are tinted by their place in the key, so that a pattern shows even where no name fits."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self._editor = context.chord_editor
        self._pressed: float | None = None
        self._change: float | None = None  # under the pressed mouse
        self._dragged_to: float | None = None
        self.setFixedHeight(_HEIGHT)
        self.setMouseTracking(True)
        self.setAccessibleName("Chords")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setStatusTip(
            "Click a chord to hear it, double-click to correct it, or drag a change to another beat."
        )
        context.chords_changed.connect(self.redraw)
        context.tasks.changed.connect(self._redraw_if_empty)
        self._was_shown = self._zooms_next = False
        if not figure:
            self.document.chords.changed.connect(self._zoom_when_asked_for)

    @property
    def _track(self) -> ChordTrack:
        return self.document.chords.track or ChordTrack()

    def _redraw_if_empty(self) -> None:
        if self.document.chords.shown and not self.document.chords.track:
            self.redraw()

    @property
    def legible_span(self) -> float:
        """The most seconds in view at which a chord of the usual length has room for its name."""
        lengths = sorted(each.duration for each in self._track.chords) if self._track.has_chords else [1e9]
        return lengths[len(lengths) // 2] * max(self.width(), _USUAL_WIDTH) / _LEGIBLE_WIDTH

    def zoom_to_read(self) -> None:
        if (span := self.legible_span) < self.viewport.span:
            self.viewport.show(self.document.playhead - span / 8, span)

    def _zoom_when_asked_for(self) -> None:
        """Once, when the user turns them on. A song that opens with them on is shown whole."""
        chords = self.document.chords
        self._zooms_next = chords.shown and (
            self._zooms_next or (self.document.is_open and not self._was_shown)
        )
        self._was_shown = chords.shown
        if self._zooms_next and chords.track:
            self._zooms_next = False
            self.zoom_to_read()

    def _tint(self, chord: Segment) -> QColor:
        base, parsed = self.palette().base().color(), chord_from(chord.label)
        if parsed is None:
            return base
        fifths = parsed.root - (Key.from_label(self._track.key_at(chord.start)) or Key(0)).tonic
        hue = QColor.fromHsl((_TONIC_HUE + _HUE_PER_FIFTH * fifths) % 360, 190, 128)
        return blend(base, hue, 0.18 if chord.start in self._track.doubtful else 0.34)

    def draw(self, painter: QPainter) -> None:
        track, palette, row = self._track, self.palette(), QRectF(0, 1, self.width(), self.height() - 4)
        painter.fillRect(row, palette.base())
        if not track.has_chords:
            painter.setPen(palette.placeholderText().color())
            painter.drawText(row, Qt.AlignmentFlag.AlignCenter, self._placeholder())
            return
        for chord, left, width in self.extents(self.in_view(track.chords)):
            painter.fillRect(QRectF(left, row.top(), max(width - 1, 0.7), row.height()), self._tint(chord))
            if (room := width + min(left, 0)) > 9:
                is_doubtful, text = chord.start in track.doubtful, chord_text(self.context, chord)
                painter.setPen((palette.placeholderText() if is_doubtful else palette.text()).color())
                for pixels, indent in ((13, 4), (10, 1)):
                    painter.setFont(
                        scaled_font(self.font(), pixels, bold=not is_doubtful, italic=is_doubtful)
                    )
                    if painter.fontMetrics().horizontalAdvance(text) + indent < room:
                        painter.drawText(row.adjusted(max(left, 0) + indent, 0, 0, 0), LEFT, text)
                        break

    def _placeholder(self) -> str:
        if self.document.chords.track:
            return "No chords were heard in this recording."
        is_coming = self.context.analyser.busy and FOUND_CHORDS not in self.document.results.failed
        return "Finding the chords…" if is_coming else "The chords were not found."

    def draw_overlay(self, painter: QPainter) -> None:
        if self._change is not None and self._dragged_to is not None:
            x = self.x_of(self._editor.place_for_change(self._change, self._dragged_to))
            painter.fillRect(QRectF(x - 1, 0, 3, self.height()), self.palette().text())

    def _change_near(self, x: float) -> float | None:
        """Only where both chords are wide enough to be clicked as well."""
        left, right = (self._editor.chord_at(self.time_at(x + each * _GRAB_DISTANCE)) for each in (-1, 1))
        if not (left and right) or left.end != right.start:
            return None
        narrowest = min(self.x_of(each.end) - self.x_of(each.start) for each in (left, right))
        return right.start if narrowest > 3 * _GRAB_DISTANCE else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            x = event.position().x()
            self._pressed, self._change, self._dragged_to = self.time_at(x), self._change_near(x), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._pressed is None:
            is_on_change = self._change_near(x) is not None
            self.setCursor(
                Qt.CursorShape.SizeHorCursor if is_on_change else Qt.CursorShape.PointingHandCursor
            )
        elif self._dragged_to is not None or abs(x - self.x_of(self._pressed)) > _DRAG:
            self._dragged_to = self.time_at(x)
            if self._change is None:
                self.context.editor.select_passage(self._pressed, self._dragged_to, mode="beat")
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, change, dragged_to = self._pressed, self._change, self._dragged_to
        self._pressed = self._change = self._dragged_to = None
        if pressed is None:
            return
        if dragged_to is None and (chord := self._editor.chord_at(pressed)):
            self.context.transport.play_passages([(chord.start, chord.end)])
        elif dragged_to is not None and change is not None:
            self._editor.move_change(change, dragged_to)
        elif dragged_to is not None:
            self.context.transport.play_selection()
            self.document.hint("Press X to type the chords of this passage.")
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.context.chord_edit_requested.emit(self.time_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows take the playhead from chord to chord, and Enter plays that one."""
        chords, steps = (
            self._track.chords,
            {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, **dict.fromkeys(ENTER_KEYS, 0)},
        )
        if not chords or (step := steps.get(Qt.Key(event.key()))) is None:
            event.ignore()
            return
        chord = chords[min(max(latest_begun(chords, self.document.playhead) + step, 0), len(chords) - 1)]
        self.setAccessibleDescription(chord_text(self.context, chord))
        self.viewport.reveal(chord.start)
        if step:
            self.context.transport.seek(chord.start)
        else:
            self.context.transport.play_passages([(chord.start, chord.end)])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.context.chord_menu_requested.emit(event.globalPos(), self.time_at(event.x()))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            text = ""
            if chord := self._editor.chord_at(self.time_at(event.x())):
                doubt = "<br>This one may well be wrong." * (chord.start in self._track.doubtful)
                length = length_text(chord, self.document.beats)
                text = f"<b>{chord_text(self.context, chord)}</b> for {length}{doubt}"
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)
