"""Saving the timeline or a matrix as a PNG, SVG or PDF figure."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, QRect, QSizeF, Qt
from PySide6.QtGui import QColor, QPageSize, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.words import display_name
from msa_gui.audio.tags import read_tags
from msa_gui.chart import surfaces
from msa_gui.document.document import Document
from msa_gui.files.atomic import write_atomically
from msa_gui.ui.context import Context
from msa_gui.ui.controls import plain_label, shrinkable, stacked
from msa_gui.ui.matrices.cards import AFFINITY_CARDS, Card
from msa_gui.ui.matrices.colour_maps import DIVERGING, SEQUENTIAL, colour_table
from msa_gui.ui.matrices.tabs import feature_title
from msa_gui.ui.theme import palette_of
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.timeline import Timeline

TIMELINE = "timeline"
_PNG_SCALE = 2


class _ColourScale(QWidget):
    """A (256, 3) colour table as a bar, with a word at each end."""

    def __init__(self, table: np.ndarray, low: str, high: str) -> None:
        super().__init__()
        self._table, self._low, self._high = table, low, high
        self.setFixedHeight(16)

    def paintEvent(self, event: QPaintEvent) -> None:
        bar = QRect(self.width() // 2 - 64, 3, 128, 10)
        middle = Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            for x, colour in enumerate(self._table[::2].tolist()):
                painter.fillRect(bar.x() + x, bar.y(), 2, bar.height(), QColor(*colour))
            painter.setFont(scaled_font(self.font(), 11))
            painter.drawText(QRect(0, 0, bar.x() - 6, 16), middle | Qt.AlignmentFlag.AlignRight, self._low)
            painter.drawText(QRect(bar.right() + 8, 0, 200, 16), middle, self._high)


def _caption(document: Document, name: str, rows: Sequence[str]) -> str:
    """A figure of chosen lanes is for an audience, so its caption leaves the method out."""
    title = read_tags(document.song.path).title if document.song else ""
    if rows:
        return title
    if document.shown_piece and name != TIMELINE:
        title += f", {display_name(document.shown_piece)}"
    detail = "Laplacian"
    if name in AFFINITY_CARDS:
        detail = feature_title(document.features)
    elif name == TIMELINE:
        detail = f"{document.parameters.method} method"
    return f"{title} \u2013 {detail}"


def _figure(context: Context, name: str, rows: Sequence[str], title: str) -> QWidget:
    body, caption = _body(context, name, rows), shrinkable(plain_label(title))
    body.setFixedSize(body.size())
    caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
    parts = [caption, body]
    if name == "eigenvectors":
        parts.append(_ColourScale(colour_table(DIVERGING), "negative", "positive"))
    elif name not in (TIMELINE, "eigenvalues"):
        parts.append(_ColourScale(colour_table(SEQUENTIAL, context.contrast), "unlike", "alike"))
    return stacked(*parts, margins=(4, 6, 4, 6), spacing=2)


def _body(context: Context, name: str, rows: Sequence[str]) -> QWidget:
    if name == TIMELINE:
        timeline = Timeline(context, figure=True)
        if rows:
            timeline.show_only(rows)
        timeline.resize(1200, timeline.minimumSizeHint().height() + 70 * (not timeline.waveform.isHidden()))
        return timeline
    card = Card(context, name, figure=True)
    card.arrange(640, row_ruler=True)
    card.resize(card.width() + 10, card.height() + 4)
    return card


def timeline_rows(context: Context) -> list[str]:
    """The titles of the rows that a figure of the timeline can hold now."""
    timeline = Timeline(context, figure=True)
    timeline.deleteLater()
    return list(timeline.row_titles())


def save_figure(context: Context, name: str, path: Path, rows: Sequence[str] = ()) -> None:
    """Draw `name`, TIMELINE or a card's, as it is zoomed now, on white. The suffix gives the format."""
    title = _caption(context.document, name, rows)
    figure = _figure(context, name, rows, title)
    palette = palette_of("light")
    palette.setBrush(palette.ColorRole.Window, palette.base())
    figure.setPalette(palette)
    figure.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    figure.show()
    size, per_inch = QSizeF(figure.size()), figure.logicalDpiX()

    def draw(painter: QPainter) -> None:
        figure.render(painter, QPoint())

    try:
        if path.suffix.lower() == ".pdf":
            paper = QPageSize(size / per_inch, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
            content = surfaces.pdf([draw], size, paper, title)
        elif path.suffix.lower() == ".svg":
            content = surfaces.svg(draw, size, per_inch, title)
        else:
            content = surfaces.png(surfaces.picture(draw, size, _PNG_SCALE))
    finally:
        figure.hide()
        figure.deleteLater()
    write_atomically(path, content)
