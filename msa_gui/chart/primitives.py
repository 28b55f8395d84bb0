"""A chart's drawing primitives: text and boxes, in points, and in greys from 0 (black) to 1."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetrics,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
    QRawFont,
    QTextLayout,
    QTextOption,
)

from msa_gui.annotations.chords.symbols import without_signs
from msa_gui.errors import MsaError

BLACK, DARK_GREY, WHITE = 0.0, 0.3, 1.0

# The first four have the same widths, so an SVG made with one looks right with another.
_FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Nimbus Sans", "Noto Sans", "DejaVu Sans")
_EM = 200  # all text is set at this size and then scaled, so that it breaks alike on any device
_UNLIMITED_WIDTH = 4e6
_SIGNS, _SIGN_STROKE = "♯♭", 0.035 * _EM


@dataclass(frozen=True)
class TextStyle:
    """A font size in points, a weight and a grey, and the text that is set in them."""

    size: float
    bold: bool = False
    shade: float = BLACK

    def lines(self, text: str, width: float) -> list["TextLine"]:
        """The text wrapped to `width` points: between words, or inside a word that is too wide."""
        option = QTextOption(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        option.setTextDirection(Qt.LayoutDirection.LayoutDirectionAuto)  # by each paragraph's first letter
        found = []
        for paragraph in text.replace("\t", " ").translate(_stand_ins()).split("\n"):
            layout = QTextLayout(paragraph, _font(self.bold))
            layout.setTextOption(option)
            layout.setCacheEnabled(True)
            layout.beginLayout()
            while (line := layout.createLine()).isValid():
                line.setLineWidth(min(width * _EM / self.size, _UNLIMITED_WIDTH))
            layout.endLayout()
            found += [TextLine(layout, number, self) for number in range(layout.lineCount())]
        return found

    @lru_cache(maxsize=4096)  # noqa: B019 (styles are small values); a layout is tried at several scales
    def label(self, text: str) -> "TextLine":
        """The text as one unwrapped line."""
        return self.lines(text, _UNLIMITED_WIDTH)[0]

    def widest(self, texts: Iterable[str], limit: float = _UNLIMITED_WIDTH) -> float:
        """The greatest width of one of the texts that is within `limit`."""
        widths = (self.label(each).width for each in set(texts))
        return max((each for each in widths if each <= limit), default=0.0)

    def first_fitting(self, texts: Iterable[str], width: float) -> "TextLine | None":
        return next((each for each in map(self.label, texts) if each.width <= width), None)

    def paragraph(self, text: str, left: float, right: float) -> list["Band"]:
        """A band for each line, so that text of any length can run on to the next page."""
        found = self.lines(text, right - left) if text else []
        edge, y = left + max((each.width for each in found), default=0), 0.95 * self.size
        placed = (each.at(edge, y, 1) if each.is_right_to_left else each.at(left, y) for each in found)
        return [Band(1.25 * self.size, [each]) for each in placed]


@cache
def _font(bold: bool) -> QFont:
    """Never italic, since many fonts have fewer scripts in that."""
    installed = [family.partition(" [")[0] for family in QFontDatabase.families()]
    font = QFont(next((each for each in _FAMILIES if each in installed), QFont().family()))
    font.setPixelSize(_EM)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # a ligature such as fi cannot be searched for
    if not QRawFont.fromFont(font).familyName():  # with no fonts, Qt still lists aliases such as "Serif"
        raise MsaError("Cannot draw the chart: no font is installed, so add one, such as fonts-dejavu-core.")
    return font


@cache
def _stand_ins() -> dict[int, str]:
    """For the sharp and the flat, if no installed font has them."""
    metrics = QFontMetrics(_font(False))
    return {ord(sign): without_signs(sign) for sign in _SIGNS if not metrics.inFontUcs4(ord(sign))}


def _colour(shade: float) -> QColor:
    return QColor.fromRgbF(shade, shade, shade)


@dataclass(frozen=True)
class TextLine:
    """One line. `y` is its baseline."""

    layout: QTextLayout
    number: int
    style: TextStyle
    x: float = 0.0
    y: float = 0.0

    @property
    def width(self) -> float:
        return self.layout.lineAt(self.number).naturalTextWidth() * self.style.size / _EM

    @property
    def is_right_to_left(self) -> bool:
        directions = map(unicodedata.bidirectional, self.layout.text())
        return next((each for each in directions if each in ("L", "R", "AL")), "L") != "L"

    def at(self, x: float, y: float, align: float = 0.0) -> "TextLine":
        """`align` is 0 for the left end at `x`, 0.5 for the middle and 1 for the right end."""
        return replace(self, x=x - align * self.width, y=y)

    def scaled(self, factor: float) -> "TextLine":
        return replace(self, style=replace(self.style, size=self.style.size * factor))

    def centred(self, x: float, y: float) -> "TextLine":
        return self.at(x, y + 0.36 * self.style.size, 0.5)

    def missing_glyphs(self) -> str:
        """The characters that no installed font has."""
        line = self.layout.lineAt(self.number)
        if not any(0 in run.glyphIndexes() for run in line.glyphRuns()):
            return ""
        text = self.layout.text()
        if len(text) == 1:
            return text
        return "".join(self.style.label(each).missing_glyphs() for each in dict.fromkeys(text))

    def draw(self, painter: QPainter) -> None:
        line = self.layout.lineAt(self.number)
        painter.save()
        painter.translate(self.x, self.y)
        painter.scale(self.style.size / _EM, self.style.size / _EM)
        painter.setPen(_colour(self.style.shade))
        is_svg = painter.paintEngine().type() == QPaintEngine.Type.SVG
        if is_svg and any(run.isRightToLeft() for run in line.glyphRuns()):
            # Qt writes each run by itself, without its direction, so a viewer would turn brackets round.
            for outline in self._outlines():
                painter.fillPath(outline, _colour(self.style.shade))
            painter.setPen(Qt.GlobalColor.transparent)  # the text can still be searched
        line.draw(painter, QPointF(0, -line.ascent()))
        has_signs = self.style.bold and any(sign in self.layout.text() for sign in _SIGNS)
        if has_signs and not is_svg:  # its viewer picks the font
            # Even bold fonts draw sharps and flats so thin that a player would overlook them.
            for outline in self._outlines(_SIGNS):
                painter.strokePath(outline, QPen(_colour(self.style.shade), _SIGN_STROKE))
        painter.restore()

    def _outlines(self, only: str = "") -> Iterator[QPainterPath]:
        """Of its glyphs, or `only` of those for these characters."""
        line = self.layout.lineAt(self.number)
        for run in line.glyphRuns():
            font = run.rawFont()
            wanted = font.glyphIndexesForString(only) if only else run.glyphIndexes()
            for glyph, place in zip(run.glyphIndexes(), run.positions(), strict=True):
                if glyph and glyph in wanted:
                    yield font.pathForGlyph(glyph).translated(place.x(), place.y() - line.ascent())


@dataclass(frozen=True)
class Box:
    """A rectangle or, with no width or no height, a line."""

    x: float
    y: float
    width: float
    height: float
    fill: float = WHITE
    line_width: float = 0.7
    shade: float = BLACK  # the outline's
    radius: float = 0.0

    def draw(self, painter: QPainter) -> None:
        rect = QRectF(self.x, self.y, self.width, self.height)
        cap, join = Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.MiterJoin
        painter.setPen(QPen(_colour(self.shade), self.line_width, c=cap, j=join))
        painter.setBrush(_colour(self.fill))
        if self.width and self.height:
            painter.drawRoundedRect(rect, self.radius, self.radius)
        else:
            painter.drawLine(rect.topLeft(), rect.bottomRight())


Primitive = TextLine | Box


@dataclass(frozen=True)
class Band:
    """A strip across the page that no page break divides. It is drawn `scale` times as large."""

    height: float
    items: list[Primitive] = field(default_factory=list)
    scale: float = 1.0

    def draw(self, painter: QPainter, x: float, y: float) -> None:
        painter.save()
        painter.translate(x, y)
        painter.scale(self.scale, self.scale)
        for item in self.items:
            item.draw(painter)
        painter.restore()


def rule(height: float, width: float, line_width: float = 0.4, shade: float = 0.6) -> Band:
    """Blank space with a horizontal line below it."""
    return Band(height, [Box(0, height, width, 0, line_width=line_width, shade=shade)])
