"""The loop as the waveform shows it: a named band with a handle at each end, and the rest dimmed."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from msa_gui.annotations import bars
from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import PLAYHEAD_TOLERANCE
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name
from msa_gui.document.document import Document
from msa_gui.ui.theme import text_colour_on, translucent
from msa_gui.ui.timeline.base import TimeWidget, scaled_font

_BAND = 16  # pixels high
_HANDLE_WIDTH, _HANDLE_HEIGHT = 8, 22


def captions(document: Document, loop: Segment) -> list[str]:
    """Captions for the loop, longest first."""
    first, last = bars.bar_range(document.beats, loop.start, loop.end) or (None, None)
    if first is None:
        extent = f"{clock_text(loop.start)}\u2013{clock_text(loop.end)}"
    else:
        extent = f"bar {first}" if first == last else f"bars {first}\u2013{last}"
    low, high = loop.start - PLAYHEAD_TOLERANCE, loop.end + PLAYHEAD_TOLERANCE
    inside = [each for each in document.sections if low < each.start and each.end < high]
    plain = [f"Loop: {extent}", extent, "Loop"]
    if not inside or inside[-1].end - inside[0].start < loop.duration - 2 * PLAYHEAD_TOLERANCE:
        return plain
    names = " + ".join(map(display_name, inside))
    return [f"Loop: {names}, {extent}", f"Loop: {names}", plain[0], names, *plain[1:]]


def draw_loop(widget: TimeWidget, painter: QPainter) -> None:
    loop = sorted(widget.context.transport.loop, key=lambda each: each.start)
    dimming = translucent(widget.palette().window().color(), 0.6)
    accent = widget.palette().highlight().color()
    edges = [0, *(time for each in loop for time in (each.start, each.end)), widget.viewport.duration]
    for start, end in zip(edges[::2], edges[1::2], strict=True):  # the gaps around what is looped
        if (box := widget.box(Segment(start, end, ""), 0, widget.height())).width() > 0:
            painter.fillRect(box, dimming)
    painter.save()
    painter.setFont(scaled_font(widget.font(), 11, bold=True))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for each in widget.in_view(tuple(loop)):
        band = widget.box(each, 0, _BAND)
        painter.fillRect(band, accent)
        room = band.intersected(QRectF(widget.rect())).width() - 6
        texts = captions(widget.document, each)
        fitting = (text for text in texts if painter.fontMetrics().horizontalAdvance(text) <= room)
        painter.setPen(text_colour_on(accent))
        painter.drawText(band, Qt.AlignmentFlag.AlignCenter, next(fitting, ""))
        for x in (round(band.left()), round(band.right())):
            painter.fillRect(QRectF(x - 1, 0, 2, widget.height()), accent)
            if len(loop) == 1:  # a pair of passages from a matrix has no handles
                painter.setPen(widget.palette().base().color())
                painter.setBrush(accent)
                top = (widget.height() + _BAND - _HANDLE_HEIGHT) // 2
                handle = QRectF(x - _HANDLE_WIDTH / 2, top, _HANDLE_WIDTH, _HANDLE_HEIGHT)
                painter.drawRoundedRect(handle, 3, 3)
    painter.restore()
