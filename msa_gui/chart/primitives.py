"""What a chart is drawn with: lines of text and boxes, in points, and in shades from 0 (black) to 1."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPainter, QPen, QRawFont, QTextLayout, QTextOption

from msa_gui.errors import MsaError

BLACK, QUIET, WHITE = 0.0, 0.3, 1.0

# The first four have the same widths, so an SVG made with one looks right with another.
_FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Nimbus Sans", "Noto Sans", "DejaVu Sans")
_EM = 200  # all text is set at this size and then scaled, so that it breaks alike on any device
_ENDLESS = 4e6


@dataclass(frozen=True)
class Style:
    size: float
    bold: bool = False
    shade: float = BLACK


@cache
def _font(bold: bool) -> QFont:
    """Never italic, since many fonts have fewer scripts in that."""
    installed = [family.partition(" [")[0] for family in QFontDatabase.families()]
    font = QFont(next((each for each in _FAMILIES if each in installed), QFont().family()))
    font.setPixelSize(_EM)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # a joined fi cannot be searched for
    if not QRawFont.fromFont(font).familyName():  # Qt lists "Serif" and the like even so
        raise MsaError("Cannot draw the chart: no font is installed, so add one, such as fonts-dejavu-core.")
    return font


def _colour(shade: float) -> QColor:
    return QColor.fromRgbF(shade, shade, shade)


@dataclass(frozen=True)
class Text:
    """One line. `y` is its baseline."""

    layout: QTextLayout
    number: int
    style: Style
    x: float = 0.0
    y: float = 0.0

    @property
    def width(self) -> float:
        return self.layout.lineAt(self.number).naturalTextWidth() * self.style.size / _EM

    def at(self, x: float, y: float, align: float = 0.0) -> "Text":
        """`align` is 0 for the left end at `x`, 0.5 for the middle and 1 for the right end."""
        return replace(self, x=x - align * self.width, y=y)

    def centred(self, x: float, y: float) -> "Text":
        return self.at(x, y + 0.36 * self.style.size, 0.5)

    def missing(self) -> str:
        """The characters that no installed font has."""
        line = self.layout.lineAt(self.number)
        if not any(0 in run.glyphIndexes() for run in line.glyphRuns()):
            return ""
        text = self.layout.text()
        if len(text) == 1:
            return text
        return "".join(label(each, self.style).missing() for each in dict.fromkeys(text))

    def draw(self, painter: QPainter) -> None:
        line = self.layout.lineAt(self.number)
        painter.save()
        painter.translate(self.x, self.y)
        painter.scale(self.style.size / _EM, self.style.size / _EM)
        painter.setPen(_colour(self.style.shade))
        line.draw(painter, QPointF(0, -line.ascent()))
        painter.restore()


def lines(text: str, style: Style, width: float) -> list[Text]:
    """Broken between words, or inside one that is wider than `width`."""
    option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    option.setUseDesignMetrics(True)
    found = []
    for paragraph in text.replace("\t", " ").split("\n"):
        layout = QTextLayout(paragraph, _font(style.bold))
        layout.setTextOption(option)
        layout.setCacheEnabled(True)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            line.setLineWidth(min(width * _EM / style.size, _ENDLESS))
        layout.endLayout()
        found += [Text(layout, number, style) for number in range(layout.lineCount())]
    return found


@lru_cache(maxsize=4096)  # a layout is tried at several scales
def label(text: str, style: Style) -> Text:
    """Text that is known to be short, or that is measured before it is used."""
    return lines(text, style, _ENDLESS)[0]


def first_fitting(texts: Iterable[str], style: Style, width: float) -> Text | None:
    labels = (label(each, style) for each in texts)
    return next((each for each in labels if each.width <= width), None)


@dataclass(frozen=True)
class Box:
    """With no width or no height, a line."""

    x: float
    y: float
    width: float
    height: float
    fill: float = WHITE
    edge: float = 0.7  # the outline's thickness
    shade: float = BLACK  # the outline's
    radius: float = 0.0

    def draw(self, painter: QPainter) -> None:
        rect = QRectF(self.x, self.y, self.width, self.height)
        cap, join = Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.MiterJoin
        painter.setPen(QPen(_colour(self.shade), self.edge, c=cap, j=join))
        painter.setBrush(_colour(self.fill))
        if self.width and self.height:
            painter.drawRoundedRect(rect, self.radius, self.radius)
        else:
            painter.drawLine(rect.topLeft(), rect.bottomRight())


Mark = Text | Box


@dataclass(frozen=True)
class Band:
    """A strip across the page that no page break divides. It is drawn `scale` times as large."""

    height: float
    marks: list[Mark] = field(default_factory=list)
    scale: float = 1.0

    def draw(self, painter: QPainter, x: float, y: float) -> None:
        painter.save()
        painter.translate(x, y)
        painter.scale(self.scale, self.scale)
        for mark in self.marks:
            mark.draw(painter)
        painter.restore()


def paragraph(text: str, style: Style, left: float, right: float) -> list[Band]:
    """A band for each line, so that text of any length can run on to the next page."""
    found = lines(text, style, right - left) if text else []
    return [Band(1.25 * style.size, [each.at(left, 0.95 * style.size)]) for each in found]
