"""The waveform, tinted by section, over the beat grid."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QImage, QPainter, QPen, QPixmap

from msa_gui.audio.song import ENVELOPE_HOP, Song
from msa_gui.ui.context import Context
from msa_gui.ui.theme import NEUTRAL, blend, translucent, type_colours
from msa_gui.ui.timeline.sound_row import SoundRow

_RMS_SHARE = 0.43  # of the envelope's mean, in recorded songs: the samples themselves are too many to read
_MAX_FRAMES = 48  # of the envelope for one pixel; a longer view takes every n-th


def amplitudes(song: Song, start: float, span: float, pixels: int) -> tuple[np.ndarray, np.ndarray]:
    """The peak and roughly the RMS amplitude, each (pixels,), over `span` seconds from `start`."""
    stride = max(int(span * song.rate / ENVELOPE_HOP / pixels / _MAX_FRAMES), 1)
    rows = song.envelope[::stride]
    bounds = (np.linspace(start, start + span, pixels + 1) * song.rate / ENVELOPE_HOP / stride).astype(int)
    bounds = np.minimum(bounds, len(rows) - 1)
    visible = rows[bounds[0] : bounds[-1] + 1]
    heights = np.maximum(-visible[:, 0], visible[:, 1])
    firsts = bounds[:-1] - bounds[0]
    counts = np.maximum(np.diff(firsts, append=len(heights)), 1)
    return np.maximum.reduceat(heights, firsts), _RMS_SHARE * np.add.reduceat(heights, firsts) / counts


class Waveform(SoundRow):
    """Its background and alpha channel are cached, so a change of level only recolours it."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.setMinimumHeight(44)
        self.setAccessibleName("Waveform")
        self._peak = 1.0
        self._alpha: tuple[object, np.ndarray] | None = None
        self._background: tuple[object, QPixmap] | None = None
        self.document.song_changed.connect(self._update_peak)
        self.document.lanes.changed.connect(self.redraw)
        self.document.beats_changed.connect(self.redraw)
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
            alpha = 105 * np.clip(peaks - away + 0.5, 0, 1) + 150 * np.clip(bodies - away + 0.5, 0, 1)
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
