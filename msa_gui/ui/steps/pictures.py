"""Pages of pictures: a few large ones, or many small ones with one colour bar."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QMargins, QPoint, QRect, QSize
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen, QResizeEvent
from PySide6.QtWidgets import QLabel, QWidget

from msa_gui.affinity.pictures import CosinePicture, Picture
from msa_gui.document.lane import MethodLane
from msa_gui.document.steps.step import Panel
from msa_gui.ui.context import Context
from msa_gui.ui.controls import LEFT, RIGHT, plain_label
from msa_gui.ui.matrices.cards import STRIP_HEIGHT, TITLE_HEIGHT, method_strip
from msa_gui.ui.matrices.colour_maps import DIVERGING, SEQUENTIAL, colour_table
from msa_gui.ui.matrices.plots import MatrixPlot
from msa_gui.ui.matrices.pyqtgraph_plots import (
    MARGINS,
    LargePlot,
    ThemedPlot,
    label_colour_bar,
)
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.lanes import LaneView
from msa_gui.ui.timeline.rulers import RowRuler, TimeRuler

_STACKED_MARGINS = QMargins(MARGINS.left(), 0, MARGINS.right(), 0)  # under the first, which has the time axis
_ABREAST_MARGINS = QMargins(36, 22, 8, STRIP_HEIGHT + 62)  # the colour bar is beneath, to leave the width
_GAP, _BAR_WIDTH = 8, 78  # pixels


def title_label(parent: QWidget) -> QLabel:
    label = plain_label()
    label.setFont(scaled_font(parent.font(), 12, bold=True))
    label.setParent(parent)
    return label


class PanelsPage(QWidget):
    """Matrices stand side by side, and features one above the other, over the method's sections."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._context, self._figure = context, figure
        self.plots: list[LargePlot] = []
        self.titles: list[QLabel] = []
        self.strips: list[LaneView] = []
        self._spare: dict[tuple[int, ...], tuple[LargePlot, QLabel, LaneView]] = {}  # slow to build
        self.row_mark = QWidget(self, autoFillBackground=True)  # opaque, so that it repaints no plot
        self.row_mark.setBackgroundRole(QPalette.ColorRole.Highlight)
        self._marked_share = 0.0
        self._side_by_side = self._square = False

    def figure_size(self) -> QSize:
        if not self._square:
            return QSize(1200, 640)
        return QSize(790, 700) if len(self.plots) == 1 else QSize(444 * len(self.plots), 522)

    def _parts(self, index: int, margins: QMargins) -> tuple[LargePlot, QLabel, LaneView]:
        if (key := (index, margins.top(), margins.bottom())) not in self._spare:
            plot = LargePlot(self._context, margins, figure=self._figure)
            plot.setParent(self)
            strip = method_strip(self._context, MethodLane(""), self, figure=self._figure)
            self._spare[key] = (plot, title_label(self), strip)
        return self._spare[key]

    def show_panels(self, panels: Sequence[Panel], lane: MethodLane) -> None:
        first = panels[0].picture
        self._square, self._side_by_side = not first.row_labels, not first.row_labels or bool(first.unlagged)
        margins = [MARGINS, *[_STACKED_MARGINS] * (len(panels) - 1)]
        if self._side_by_side and len(panels) > 1:
            margins = [_ABREAST_MARGINS] * len(panels)
        parts = [self._parts(*each) for each in enumerate(margins)]
        for each in self._spare.values():
            for widget in () if each in parts else each:
                widget.hide()
        self.plots, self.titles, self.strips = map(list, zip(*parts, strict=True))
        for (plot, title, strip), panel in zip(parts, panels, strict=True):
            title.setText(panel.title)
            strip.show_lane(lane)
            plot.show_picture(panel.picture, panel.quantity, DIVERGING if panel.signed else SEQUENTIAL)
        self._marked_share = 0.0
        self._arrange()

    def mark_rows(self, count: int, title: str) -> None:
        """The first so many of the only picture."""
        self.titles[0].setText(title)
        self._marked_share = min(count / len(self.plots[0].overlay.row_labels), 1)
        self._place_row_mark()

    def _place_row_mark(self) -> None:
        image = self._images()[0]
        self.row_mark.setGeometry(image.right() + 3, image.y(), 5, round(image.height() * self._marked_share))
        self.row_mark.setVisible(self._marked_share > 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _images(self) -> list[QRect]:
        count, margins = len(self.plots), self.plots[0].margins
        top, sides = TITLE_HEIGHT + margins.top(), margins.left() + margins.right()
        height = self.height() - top - max(margins.bottom(), STRIP_HEIGHT + 2)
        if not self._side_by_side:
            each = max((height - (count - 1) * TITLE_HEIGHT) // count, 20)
            size = QSize(max(self.width() - sides, 40), each)
            return [
                QRect(QPoint(margins.left(), top + row * (each + TITLE_HEIGHT)), size) for row in range(count)
            ]
        size = QSize(self.width() // count - sides, height).expandedTo(QSize(40, 40))
        size = size.boundedTo(size.transposed()) if self._square else size
        left = (self.width() - count * (size.width() + sides)) // 2 + margins.left()
        return [QRect(QPoint(left + column * (size.width() + sides), top), size) for column in range(count)]

    def _arrange(self) -> None:
        if not self.plots:
            return
        for plot, title, strip, image in zip(
            self.plots, self.titles, self.strips, self._images(), strict=True
        ):
            whole = image.marginsAdded(plot.margins)
            plot.setGeometry(whole)
            title.setGeometry(image.x(), whole.y() - TITLE_HEIGHT, whole.right() - image.x(), TITLE_HEIGHT)
            strip.setGeometry(image.x(), image.bottom() + 1, image.width(), STRIP_HEIGHT)
            strip.setVisible(self._side_by_side or plot is self.plots[-1])
            plot.show()
            title.show()
        self.row_mark.raise_()
        self._place_row_mark()


class _ColourBar(ThemedPlot):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.legend: dict[int, float] = {}
        self.quantity = ""
        self.bar = pg.ColorBarItem((0, 255), 14, interactive=False, colorMapMenu=False)
        self.bar.axis.enableAutoSIPrefix(False)
        self.bar.axis.setWidth(_BAR_WIDTH - 28)
        self.bar.layout.setContentsMargins(10, 8, 0, 8)
        self.setCentralItem(self.bar)
        context.contrast_changed.connect(self.redraw)

    def redraw(self) -> None:
        if self.legend:
            self.bar.setColorMap(pg.ColorMap(None, colour_table(SEQUENTIAL, self._context.contrast)))
            label_colour_bar(self.bar.axis, self.legend, self.quantity)
            self.style_axis(self.bar.axis)
            self.bar.axis.setStyle(hideOverlappingLabels=False)


class _Tile(QWidget):
    """A small matrix under its title, with rulers. The one at the slider's level is outlined."""

    EXTRA = QSize(0, TITLE_HEIGHT + TimeRuler.HEIGHT)

    def __init__(self, context: Context, parent: QWidget, *, figure: bool) -> None:
        super().__init__(parent)
        self.plot = MatrixPlot(context, figure=figure)
        self.title = self.remark = ""
        self.is_chosen = False
        self.ruler, self.row_ruler = TimeRuler(context, figure=figure), RowRuler(context, figure=figure)
        for child in (self.plot, self.ruler, self.row_ruler):
            child.setParent(self)
        self.ruler.follow_matrices()
        self.row_ruler.follow_matrices()

    def arrange(self, place: QPoint, side: int, *, row_ruler: bool) -> None:
        left = RowRuler.WIDTH * row_ruler
        self.setGeometry(place.x() - left, place.y(), left + side, side + self.EXTRA.height())
        self.plot.setGeometry(left, TITLE_HEIGHT, side, side)
        self.row_ruler.setGeometry(0, TITLE_HEIGHT, left, side)
        self.row_ruler.setVisible(row_ruler and not self.plot.row_labels)
        self.ruler.setGeometry(left, TITLE_HEIGHT + side, side, TimeRuler.HEIGHT)

    @property
    def heading(self) -> QRect:
        return QRect(self.plot.x(), 1, self.plot.width(), TITLE_HEIGHT - 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, text = self.palette(), self.heading.adjusted(3, 0, -3, 0)
        with QPainter(self) as painter:
            if self.is_chosen:
                painter.fillRect(self.heading, palette.highlight())
            painter.setPen(QPen(palette.highlightedText() if self.is_chosen else palette.text(), 1))
            painter.setFont(scaled_font(self.font(), 11, bold=True))
            painter.drawText(text, LEFT, self.title)
            room = text.width() - painter.fontMetrics().horizontalAdvance(self.title)
            painter.setFont(scaled_font(self.font(), 11))
            if painter.fontMetrics().horizontalAdvance(self.remark) < room:
                painter.drawText(text, RIGHT, self.remark)


class TilesPage(QWidget):
    """Many matrices on one colour scale, in whichever grid makes them largest, over the method's sections."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._context, self._figure = context, figure
        self._all: list[_Tile] = []
        self.tiles: list[_Tile] = []
        self._first_level: int | None = None
        self.colour_bar = _ColourBar(context)
        self.colour_bar.setParent(self)
        self.strip = method_strip(context, MethodLane(""), self, figure=figure)
        self._strip_title = plain_label()
        self._strip_title.setFont(scaled_font(self.font(), 10))
        self._strip_title.setAlignment(RIGHT)
        self._strip_title.setParent(self)

    def show_tiles(
        self,
        tiles: Sequence[tuple[str, str, Picture | CosinePicture]],
        quantity: str,
        lane: MethodLane,
        first_level: int | None = None,
    ) -> None:
        """Each with its title and a remark. With `first_level` they stand for the levels from that on."""
        self._all += [_Tile(self._context, self, figure=self._figure) for _ in tiles[len(self._all) :]]
        self.tiles, self._first_level = self._all[: len(tiles)], first_level
        for tile, (title, remark, picture) in zip(self.tiles, tiles, strict=True):
            tile.title, tile.remark = title, remark
            tile.plot.show_picture(picture, quantity)
            tile.update()
        for tile in self._all:
            tile.setVisible(tile in self.tiles)
        self.colour_bar.legend, self.colour_bar.quantity = tiles[-1][2].legend, quantity
        self.colour_bar.redraw()
        self.strip.show_lane(lane)
        self._arrange()

    def show_level(self, level: int) -> None:
        self._strip_title.setText(f"m = {level}")
        for index, tile in enumerate(self.tiles):
            is_chosen = (
                self._first_level is not None and self._first_level + index == level and not self._figure
            )
            if is_chosen != tile.is_chosen:
                tile.is_chosen = is_chosen
                tile.update(tile.heading)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        count, extra = max(len(self.tiles), 1), _Tile.EXTRA.height()
        width, height = self.width() - RowRuler.WIDTH - _BAR_WIDTH, self.height() - STRIP_HEIGHT - 4

        def side(columns: int) -> int:
            return min((width + _GAP) // columns - _GAP, height // math.ceil(count / columns) - extra)

        columns = max(range(1, count + 1), key=side)
        size = max(side(columns), 30)
        across, down = columns * (size + _GAP) - _GAP, math.ceil(count / columns) * (size + extra)
        left = RowRuler.WIDTH + max(width - across, 0) // 2
        for index, tile in enumerate(self.tiles):
            row, column = divmod(index, columns)
            tile.arrange(
                QPoint(left + column * (size + _GAP), row * (size + extra)), size, row_ruler=column == 0
            )
        self.colour_bar.setGeometry(left + across, TITLE_HEIGHT - 8, _BAR_WIDTH, down - extra + 16)
        self.strip.setGeometry(left, down + 2, across, STRIP_HEIGHT)
        self._strip_title.setGeometry(left - RowRuler.WIDTH, down + 2, RowRuler.WIDTH - 4, STRIP_HEIGHT)
