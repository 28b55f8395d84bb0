"""Drawing pages as PDF, SVG or PNG, or on a printer. The window's figures are drawn this way too."""

import re
from collections.abc import Callable, Sequence

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPagedPaintDevice, QPageSize, QPainter, QPdfWriter

from msa_gui.annotations.text.labels import printable
from msa_gui.version import VERSION

KINDS = {".pdf": "PDF document", ".svg": "SVG drawing", ".png": "PNG image"}

Drawing = Callable[[QPainter], None]


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer


def draw_pages(device: QPagedPaintDevice, pages: Sequence[Drawing], size: QSizeF) -> bool:
    """Each page scaled to fit the device's. False if painting fails."""
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        scale = min(device.width() / size.width(), device.height() / size.height())
        painter.scale(scale, scale)
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)  # or a matrix would be a JPEG
        for number, draw in enumerate(pages):
            if number and not device.newPage():
                return False
            draw(painter)
    finally:
        ended = painter.end()
    return ended


def pdf(pages: Sequence[Drawing], size: QSizeF, paper: QPageSize, title: str) -> bytes:
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"msa-gui {VERSION}")
    writer.setPageSize(paper)
    writer.setPageMargins(QMarginsF())
    draw_pages(writer, pages, size)
    return bytes(buffer.data().data())


def svg(draw: Drawing, size: QSizeF, per_inch: int, title: str) -> bytes:
    from PySide6.QtSvg import QSvgGenerator

    buffer, drawing = _buffer(), QSvgGenerator()
    drawing.setOutputDevice(buffer)
    drawing.setTitle(title)
    drawing.setSize(size.toSize())
    drawing.setViewBox(QRectF(0, 0, size.width(), size.height()))
    drawing.setResolution(per_inch)
    with QPainter(drawing) as painter:
        painter.fillRect(drawing.viewBoxF(), Qt.GlobalColor.white)
        draw(painter)
    # Qt writes any character, also those that XML forbids.
    content = printable(bytes(buffer.data().data()).decode(errors="replace")) + "\n"
    # Qt names one font, and a viewer that lacks it would choose one with serifs.
    return re.sub(r'(\sfont-family="[^"]*)"', r'\1, Arial, sans-serif"', content).encode()


def picture(draw: Drawing, size: QSizeF, scale: float) -> QImage:
    image = QImage((size * scale).toSize(), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        draw(painter)
    return image


def png(image: QImage) -> bytes:
    buffer = _buffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
