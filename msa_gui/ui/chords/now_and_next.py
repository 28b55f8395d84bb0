"""The chord at the playhead and the one to come, large enough to play from."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.overlap import PLAYHEAD_TOLERANCE
from msa_gui.ui.chords.lane import chord_text
from msa_gui.ui.context import Context
from msa_gui.ui.controls import LEFT
from msa_gui.ui.timeline.base import scaled_font

_HEIGHT, _MARGIN, _DOT = 100, 10, 9  # pixels
_MOST_DOTS = 8


class NowAndNext(QWidget):
    """Dots count the beats until the change."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self.now, self.next, self.beats_left = "", "", 0
        self.setFixedHeight(_HEIGHT)
        self.setAccessibleName("The chord now, and the next")
        self.hide()
        context.chords_changed.connect(self._refresh)
        context.transport.moved.connect(self._refresh)

    def _refresh(self) -> None:
        chords, beats, editor = self._document.chords, self._document.beats, self._context.chord_editor
        self.setVisible(chords.shown and (chords.track is None or chords.track.has_chords))
        if self.isHidden():
            return
        time, loop = self._document.playhead + PLAYHEAD_TOLERANCE, self._context.transport.loop
        now = editor.chord_at(time - PLAYHEAD_TOLERANCE)
        change = after = now.end if now else time
        if len(loop) == 1 and time <= loop[0].end <= change + PLAYHEAD_TOLERANCE:
            change, after = loop[0].end, loop[0].start
        names = [
            chord_text(self._context, each) if each else "" for each in (now, now and editor.chord_at(after))
        ]
        first, last = beats.times.searchsorted((time, change - 0.05)) if beats and beats.has_pulse else (1, 0)
        beats_left = int(last - first + 1) if now else 0
        if (*names, beats_left) != (self.now, self.next, self.beats_left):
            (self.now, self.next), self.beats_left = names, beats_left
            self.setAccessibleDescription(f"{self.now}, then {self.next}")
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, inside = self.palette(), QRectF(self.rect()).adjusted(_MARGIN, 4, -_MARGIN, -4)
        split = inside.width() * 0.58
        columns = (
            inside.adjusted(0, 0, split - inside.width() - 2 * _MARGIN, 0),
            inside.adjusted(split, 0, 0, 0),
        )
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), palette.base())
            for box, title, text, pixels in zip(
                columns, ("Now", "Next"), (self.now, self.next), (54, 34), strict=True
            ):
                painter.setPen(palette.placeholderText().color())
                painter.setFont(scaled_font(self.font(), 11))
                painter.drawText(box, Qt.AlignmentFlag.AlignTop, title)
                painter.setFont(scaled_font(self.font(), pixels, bold=True))
                fit = min(box.width() / max(painter.fontMetrics().horizontalAdvance(text), 1), 1)
                painter.setFont(scaled_font(self.font(), max(int(pixels * fit), 10), bold=True))
                painter.setPen(palette.text().color())
                painter.drawText(box.adjusted(0, 4, 0, 0), LEFT | Qt.TextFlag.TextDontClip, text)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(palette.highlight())
            for dot in range(min(self.beats_left, _MOST_DOTS)):
                painter.drawEllipse(
                    QRectF(inside.left() + dot * (_DOT + 5), inside.bottom() - _DOT - 1, _DOT, _DOT)
                )
