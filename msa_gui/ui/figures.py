"""Saving the timeline or a matrix as a PNG or SVG figure."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from msa_gui.atomic import write_atomically
from msa_gui.ui.matrices.cards import Card
from msa_gui.ui.state.context import Context
from msa_gui.ui.theme import palette_of
from msa_gui.ui.timeline.timeline import Timeline

TIMELINE = "timeline"
_PNG_SCALE = 2


def _figure(context: Context, name: str) -> QWidget:
    if name == TIMELINE:
        timeline = Timeline(context, figure=True)
        timeline.resize(1200, timeline.minimumSizeHint().height() + 70)
        return timeline
    card = Card(context, name, figure=True)
    card.arrange(640, row_ruler=True)
    card.resize(card.width() + 10, card.height() + 4)
    return card


def save_figure(context: Context, name: str, path: Path) -> None:
    """Draw `name`, TIMELINE or a card's, as it is zoomed now, on white. SVG for that ending, else PNG."""
    figure = _figure(context, name)
    palette = palette_of("light")
    palette.setBrush(palette.ColorRole.Window, palette.base())
    figure.setPalette(palette)
    figure.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    figure.show()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    try:
        if path.suffix.lower() == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setSize(figure.size())
            drawing.setViewBox(figure.rect())
            drawing.setResolution(figure.logicalDpiX())
            with QPainter(drawing) as painter:
                figure.render(painter, QPoint())
        else:
            image = QImage(figure.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(_PNG_SCALE)
            figure.render(image)
            image.save(buffer, "PNG")  # type: ignore[call-overload]
    finally:
        figure.hide()
        figure.deleteLater()
    write_atomically(path, bytes(buffer.data().data()))
