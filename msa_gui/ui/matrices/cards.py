"""One method's matrix, with its title, rulers and strip."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtWidgets import QWidget

from msa_gui.document.exploration import describe, parameters_shown
from msa_gui.document.lane import MethodLane
from msa_gui.document.matrices import MatrixResult, matrix_of
from msa_gui.document.results import Result
from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.context import Context
from msa_gui.ui.controls import IconButton, plain_label
from msa_gui.ui.matrices.plots import MatrixPlot, placeholder_text
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.lanes import LaneView
from msa_gui.ui.timeline.rulers import RowRuler, TimeRuler

if TYPE_CHECKING:
    from msa_gui.ui.matrices.pyqtgraph_plots import LargePlot

TITLE_HEIGHT, STRIP_HEIGHT = 20, 18  # pixels
CARD_TITLES = {"fused": "Fused"} | {
    name: METHODS[name].title for name in ("sdm", "ridge", "elastic-net", "l1", "low-rank")
}


def method_strip(context: Context, lane: MethodLane, parent: QWidget, *, figure: bool = False) -> LaneView:
    """A method's sections, on the matrices' time axis."""
    strip = LaneView(context, lane, STRIP_HEIGHT, figure=figure)
    strip.setParent(parent)
    strip.setAccessibleName(f"Sections by {CARD_TITLES.get(lane.method, 'this method')}")
    strip.follow_matrices()
    context.tasks.changed.connect(strip.redraw)
    return strip


class Card(QWidget):
    """A plot under its title, with rulers and a strip of the sections that it leads to."""

    EXTRA_HEIGHT = TITLE_HEIGHT + TimeRuler.HEIGHT + STRIP_HEIGHT  # pixels above and below the small plot

    enlarge_toggled = Signal(str)

    def __init__(self, context: Context, name: str, *, figure: bool = False) -> None:
        super().__init__()
        self.name, self._context, self._document, self._figure = name, context, context.document, figure
        self._quantity = "distance" if name == "sdm" else "affinity"
        self._result: MatrixResult | None = None
        self.plot = MatrixPlot(context)
        self.plot.setAccessibleName(f"{CARD_TITLES[name]} matrix")
        self.large_plot: LargePlot | None = None
        self.title = plain_label()
        self.title.setFont(scaled_font(self.font(), 12, bold=True))
        self.enlarge = IconButton("enlarge", "Enlarge", lambda: self.enlarge_toggled.emit(name))
        self.enlarge.setIconSize(QSize(12, 12))
        self.strip = method_strip(context, MethodLane(name), self, figure=figure)
        self._ruler, self._row_ruler = TimeRuler(context), RowRuler(context)
        for child in (self.plot, self.title, self.enlarge, self._ruler, self._row_ruler):
            child.setParent(self)
        self.setAccessibleName(CARD_TITLES[name])
        self._ruler.follow_matrices()
        self._row_ruler.follow_matrices()
        self.enlarge.setVisible(not figure)
        self._document.results.changed.connect(self._on_result)
        context.tasks.changed.connect(self._refresh)
        self._refresh()

    def arrange(self, side: int, *, row_ruler: bool) -> None:
        """Size the card around the small plot, `side` pixels square."""
        left = RowRuler.WIDTH if row_ruler else 0
        self.resize(left + side, side + self.EXTRA_HEIGHT)
        self._place(QRect(left, TITLE_HEIGHT, side, side), self.plot)
        self.plot.setGeometry(left, TITLE_HEIGHT, side, side)
        self._row_ruler.setGeometry(0, TITLE_HEIGHT, left, side)
        self._row_ruler.setVisible(row_ruler)
        self._ruler.setGeometry(left, self.height() - TimeRuler.HEIGHT, side, TimeRuler.HEIGHT)
        self._ruler.show()

    def build_large_plot(self) -> None:
        from msa_gui.ui.matrices.pyqtgraph_plots import LargePlot

        if not self.large_plot:
            self.large_plot = LargePlot(self._context, figure=self._figure)
            self.large_plot.setParent(self)
            self.large_plot.setAccessibleName(self.plot.accessibleName())
            self._draw()

    def arrange_large(self, room: QSize) -> None:
        """Size the card around the large plot, within `room`. The matrix stays square."""
        assert self.large_plot
        margins = self.large_plot.margins
        size = (room.shrunkBy(margins) - QSize(0, TITLE_HEIGHT + STRIP_HEIGHT + 4)).expandedTo(QSize(40, 40))
        image = QRect(QPoint(margins.left(), TITLE_HEIGHT + margins.top()), size.boundedTo(size.transposed()))
        self.large_plot.setGeometry(image.marginsAdded(margins))
        self.resize(self.large_plot.width(), image.bottom() + 1 + STRIP_HEIGHT)
        self._place(image, self.large_plot)
        self._ruler.hide()
        self._row_ruler.hide()

    def _place(self, image: QRect, plot: QWidget) -> None:
        """Show `plot` alone, and line the title and the strip up with its `image`."""
        self.plot.setVisible(plot is self.plot)
        if self.large_plot:
            self.large_plot.setVisible(plot is self.large_plot)
        self.title.setGeometry(image.x(), 0, image.width() - 18, TITLE_HEIGHT)
        self.enlarge.setGeometry(image.right() - 17, 1, 18, 18)
        self.strip.setGeometry(image.x(), image.bottom() + 1, image.width(), STRIP_HEIGHT)
        self._update_title()

    def _update_title(self) -> None:
        title, document = CARD_TITLES[self.name], self._document
        if self._result and not document.results.is_current(matrix_of(self.name)):
            title += " (updating…)" if self._context.analyser.busy else " (out of date)"
        elided = self.title.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, self.title.width())
        self.title.setText(elided)
        settings = describe(
            parameters_shown(self.name, document.exploration.features, document.matrix_parameters)
        )
        self.title.setToolTip(f"{METHODS[self.name].help}.\n{settings}".strip())

    def _on_result(self, result: Result[Any]) -> None:
        if result == matrix_of(self.name):
            self._refresh()

    def _refresh(self) -> None:
        result = self._document.results.get(matrix_of(self.name))
        if result is not self._result or result is None:
            self._result = result
            self._draw()
            self.strip.redraw()
        self._update_title()

    def _draw(self) -> None:
        for overlay in filter(None, (self.plot, self.large_plot and self.large_plot.overlay)):
            overlay.placeholder = placeholder_text(self._context, matrix_of(self.name))
            overlay.show_picture(self._result.picture if self._result else None, self._quantity)
