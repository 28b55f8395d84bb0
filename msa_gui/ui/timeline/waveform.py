"""The waveform, tinted by section, over the beat grid. Click to seek; drag a stretch or a loop's edge."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QMouseEvent, QPainter, QPen, QPixmap

from msa_gui.annotations.overlap import index_at
from msa_gui.audio.song import ENVELOPE_HOP, Song
from msa_gui.document.lane import STRETCH
from msa_gui.ui.context import Context
from msa_gui.ui.theme import NEUTRAL, blend, translucent, type_colours
from msa_gui.ui.timeline.base import TimeWidget
from msa_gui.ui.timeline.loop_marks import draw_loop

_DRAG = 5  # pixels
_GRAB_DISTANCE = 6  # pixels on each side of a loop's edge
_MAX_FRAMES = 48  # of the envelope for one pixel; a longer view takes every n-th


def amplitudes(song: Song, start: float, span: float, pixels: int) -> tuple[np.ndarray, np.ndarray]:
    """The peak and the typical amplitude, each (pixels,), over `span` seconds from `start`."""
    stride = max(int(span * song.rate / ENVELOPE_HOP / pixels / _MAX_FRAMES), 1)
    rows = song.envelope[::stride]
    bounds = (np.linspace(start, start + span, pixels + 1) * song.rate / ENVELOPE_HOP / stride).astype(int)
    bounds = np.minimum(bounds, len(rows) - 1)
    visible = rows[bounds[0] : bounds[-1] + 1]
    heights = np.maximum(-visible[:, 0], visible[:, 1])
    firsts = bounds[:-1] - bounds[0]
    counts = np.maximum(np.diff(firsts, append=len(heights)), 1)
    return np.maximum.reduceat(heights, firsts), 0.8 * np.add.reduceat(heights, firsts) / counts


class Waveform(TimeWidget):
    """Its background and alpha channel are cached, so a change of level only recolours it."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.setMinimumHeight(44)
        self.setCursor(Qt.CursorShape.IBeamCursor)
        self.setMouseTracking(True)
        self.setStatusTip("Click to move the playhead, drag to select a stretch, and scroll to zoom.")
        self.setAccessibleName("Waveform")
        self._pressed: float | None = None
        self._dragged = False
        self._edge: str | None = None  # of the loop, under the pressed mouse
        self._peak = 1.0
        self._alpha: tuple[object, np.ndarray] | None = None
        self._background: tuple[object, QPixmap] | None = None
        self.document.song_changed.connect(self._update_peak)
        self.document.lanes.changed.connect(self.redraw)
        self.document.beats_changed.connect(self.redraw)
        context.transport.loop_changed.connect(self.update)
        self._update_peak()

    def _update_peak(self) -> None:
        song, self._alpha = self.document.song, None
        self._peak = max(float(song.envelope.max()), -float(song.envelope.min()), 1e-9) if song else 1.0

    def draw(self, painter: QPainter) -> None:
        if self.figure:
            self._draw_background(painter)
        else:
            painter.drawPixmap(0, 0, self._cached_background())
        ratio = 2 if self.figure else self.devicePixelRatioF()
        width, height = round(self.width() * ratio), round(self.height() * ratio)
        tints = np.full(width, NEUTRAL.rgb() & 0xFFFFFF, np.uint32)
        sections = self.document.sections
        colours = type_colours(sections)
        base = self.palette().base().color()
        for label, colour in colours.items():
            if abs(colour.lightness() - base.lightness()) < 105:  # yellow on white, navy on black
                colours[label] = blend(colour, self.palette().text().color(), 0.18)
        for each, left, room in self.extents(self.in_view(sections)):
            columns = slice(max(round(left * ratio), 0), round((left + room) * ratio))
            tints[columns] = colours[each.label].rgb() & 0xFFFFFF
        pixels = self._alpha_channel(width, height) | tints
        image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32)
        painter.drawImage(QRectF(self.rect()), image)

    def _alpha_channel(self, width: int, height: int) -> np.ndarray:
        """(height, width) uint32, with the waveform's opacity in the top byte."""
        key = (self.viewport.start, self.viewport.span, width, height)
        if self._alpha is None or self._alpha[0] != key:
            assert self.document.song
            peaks, bodies = (
                np.maximum(each / self._peak * (height / 2 - 3), 0.6).astype(np.float32)
                for each in amplitudes(self.document.song, *key[:2], width)
            )
            away = np.abs(np.arange(height, dtype=np.float32) - (height - 1) / 2)[:, None]
            alpha = 125 * np.clip(peaks - away + 0.5, 0, 1) + 130 * np.clip(bodies - away + 0.5, 0, 1)
            self._alpha = (key, alpha.astype(np.uint32) << 24)
        return self._alpha[1]

    def _cached_background(self) -> QPixmap:
        view, ratio = self.viewport, self.devicePixelRatioF()
        key = (view.start, view.span, self.size(), ratio, self.document.beats, self.palette().base().color())
        if self._background is None or self._background[0] != key:
            self._background = (key, self.render_pixmap(self._draw_background))
        return self._background[1]

    def _draw_background(self, painter: QPainter) -> None:
        """With the beat grid."""
        painter.fillRect(self.rect(), self.palette().base())
        beats = self.document.beats
        if not beats or not beats.has_pulse:
            return
        for times, opacity, min_gap in ((beats.times, 0.09, 5), (beats.downbeats, 0.2, 4)):
            xs = times[(times >= self.viewport.start) & (times <= self.viewport.end)] - self.viewport.start
            xs = xs * (self.width() / self.viewport.span)
            if 0 < len(xs) <= self.width() / min_gap:
                painter.setPen(QPen(translucent(self.palette().text().color(), opacity), 1))
                painter.drawLines([QLineF(x, 0, x, self.height()) for x in xs.tolist()])

    def draw_overlay(self, painter: QPainter) -> None:
        transport = self.context.transport
        if transport.loop:
            draw_loop(self, painter)
        if (selection := self.document.lanes.selection) and not transport.is_looping(selection.segment):
            accent = self.palette().highlight().color()
            for each in self.in_view(selection.repeats):
                chosen = each == selection.segment
                box = self.box(each, 0, self.height())
                painter.fillRect(box, translucent(accent, 0.22 if chosen else 0.1))
                painter.fillRect(QRectF(box.left(), 0, box.width(), 3 if chosen else 2), accent)

    def _edge_near(self, x: float) -> str | None:
        loop = self.context.transport.loop
        if len(loop) != 1:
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
            self.context.editor.select_stretch(self._pressed, self.time_at(x), snap=snap)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or event.button() != Qt.MouseButton.LeftButton:
            return
        time, self._pressed = self._pressed, None
        selection = self.document.lanes.selection
        if self._edge == "end" or (self._edge and self._dragged):  # a seek to the end would end the loop
            return
        if self._dragged and selection and selection.lane == STRETCH:
            self.context.transport.play_selection()
            loop = "" if self.context.transport.loop else ", or L to loop it"
            self.document.hint(f"Press F to find more like this stretch{loop}.")
        else:
            self.context.transport.seek(time)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """The menu acts on the selection, so select what is under the mouse."""
        lanes, time = self.document.lanes, self.time_at(event.x())
        if not (lanes.selection and lanes.selection.segment.start <= time < lanes.selection.segment.end):
            lanes.select(lanes.main, index_at(lanes.segments(lanes.main), time))
        self.context.menu_requested.emit(event.globalPos(), time)
