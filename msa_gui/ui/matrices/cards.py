"""A plot with its title, rulers and strip, and the kinds of card that there are."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from msa_gui.affinity.pictures import CosinePicture, Picture, eigenvector_picture
from msa_gui.document.lane import MethodLane
from msa_gui.document.matrices import LAPLACIAN, LaplacianResult, MatrixResult, matrix_of
from msa_gui.document.results import Result
from msa_gui.pipeline.methods import METHODS
from msa_gui.structure.spectral import embedding
from msa_gui.ui.context import Context
from msa_gui.ui.controls import IconButton, plain_label
from msa_gui.ui.matrices.colour_maps import DIVERGING, SEQUENTIAL
from msa_gui.ui.matrices.plots import EigenvaluePlot, MatrixPlot
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.lanes import LaneView
from msa_gui.ui.timeline.rulers import RowRuler, TimeRuler

if TYPE_CHECKING:
    from msa_gui.ui.matrices.pyqtgraph_plots import LargePlot

_TITLE_HEIGHT, _STRIP_HEIGHT = 20, 18  # pixels


@dataclass(frozen=True)
class CardKind:
    """What a card is called, and the result that it shows."""

    title: str
    help: str
    result: Result[MatrixResult | LaplacianResult]
    quantity: str = "affinity"
    colour_map: str = SEQUENTIAL


AFFINITY_CARDS = {
    "fused": CardKind(
        "Fused",
        "The default method: stripes sound alike, and blocks are what it takes for one type",
        matrix_of("fused"),
    )
} | {
    name: CardKind(
        METHODS[name].title, METHODS[name].help, matrix_of(name), "distance" if name == "sdm" else "affinity"
    )
    for name in ("sdm", "ridge", "elastic-net", "l1", "low-rank")
}
LAPLACIAN_CARDS = {
    "recurrence": CardKind(
        "Recurrence R", "Beats that are among each other's nearest in harmony", LAPLACIAN, "link"
    ),
    "filtered": CardKind(
        "Filtered R\u2032", "The links that last: a majority vote along each diagonal", LAPLACIAN, "link"
    ),
    "affinity": CardKind("Affinity A", "Repeats, joined by links from each beat to the next", LAPLACIAN),
    "eigenvectors": CardKind(
        "Eigenvectors",
        "One to a row, from the top. The slider uses the first m.",
        LAPLACIAN,
        "scaled value",
        DIVERGING,
    ),
    "eigenvalues": CardKind("Eigenvalues", "A gap after the m-th means that m types fit well", LAPLACIAN),
    "embedding": CardKind("Y Yᵀ", "How alike beats are in the first m eigenvectors", LAPLACIAN, "cosine"),
}
CARDS = AFFINITY_CARDS | LAPLACIAN_CARDS
_LEVEL_CARDS = ("eigenvectors", "eigenvalues", "embedding")  # these change with the slider


class Card(QWidget):
    """One of `CARDS`: a plot under its title, with rulers and a strip of the sections that it leads to."""

    enlarge_toggled = Signal(str)
    described = Signal(str)  # the cell under the mouse

    def __init__(self, context: Context, name: str, *, figure: bool = False) -> None:
        super().__init__()
        self.name, self.kind, self._context, self._document = name, CARDS[name], context, context.document
        self._result: MatrixResult | LaplacianResult | None = None
        self._drawn_for: tuple[int, int] | None = None
        self.plot = (EigenvaluePlot if name == "eigenvalues" else MatrixPlot)(context, figure=figure)
        self.large_plot: LargePlot | None = None
        if isinstance(self.plot, MatrixPlot):
            self.plot.described.connect(self.described)
        self.title = plain_label()
        self.title.setFont(scaled_font(self.font(), 12, bold=True))
        self.title.setToolTip(self.kind.help)
        self.enlarge = IconButton("enlarge", "Enlarge", lambda: self.enlarge_toggled.emit(name))
        self.enlarge.setIconSize(QSize(12, 12))
        self.strip = (
            LaneView(context, MethodLane(name), _STRIP_HEIGHT, figure=figure)
            if name in AFFINITY_CARDS
            else None
        )
        self._ruler, self._row_ruler = TimeRuler(context, figure=figure), RowRuler(context, figure=figure)
        for child in (self.plot, self.title, self.enlarge, self.strip, self._ruler, self._row_ruler):
            if child:
                child.setParent(self)
        for axis in filter(None, (self.strip, self._ruler, self._row_ruler)):
            axis.viewport = self._document.matrix_viewport
            axis.viewport.changed.connect(axis.redraw)
        self.enlarge.setVisible(not figure)
        self._document.results.changed.connect(self._on_result)
        context.tasks.changed.connect(self._refresh)
        self._document.lanes.changed.connect(self._on_level_changed)
        self._refresh()

    @property
    def extra_height(self) -> int:
        """Pixels above and below the small plot."""
        return _TITLE_HEIGHT + TimeRuler.HEIGHT + (_STRIP_HEIGHT if self.strip else 0)

    def arrange(self, side: int, *, row_ruler: bool) -> None:
        """Size the card around the small plot, `side` pixels square."""
        left = RowRuler.WIDTH if row_ruler else 0
        self.resize(left + side, side + self.extra_height)
        self._place(QRect(left, _TITLE_HEIGHT, side, side), self.plot)
        self.plot.setGeometry(left, _TITLE_HEIGHT, side, side)
        self._row_ruler.setGeometry(0, _TITLE_HEIGHT, left, side)
        self._row_ruler.setVisible(row_ruler and self.name not in ("eigenvectors", "eigenvalues"))
        self._ruler.setGeometry(left, self.height() - TimeRuler.HEIGHT, side, TimeRuler.HEIGHT)
        self._ruler.setVisible(self.name != "eigenvalues")

    def build_large_plot(self) -> None:
        from msa_gui.ui.matrices.pyqtgraph_plots import LargePlot

        if isinstance(self.plot, MatrixPlot) and not self.large_plot:
            self.large_plot = LargePlot(self._context)
            self.large_plot.setParent(self)
            self.large_plot.overlay.described.connect(self.described)
            self._draw()

    def arrange_large(self, room: QSize) -> None:
        """Size the card around the large plot, within `room`. A matrix stays square."""
        assert self.large_plot
        margins, strip = self.large_plot.MARGINS, _STRIP_HEIGHT if self.strip else 0
        size = (room.shrunkBy(margins) - QSize(0, _TITLE_HEIGHT + strip + 4)).expandedTo(QSize(40, 40))
        if self.name != "eigenvectors":
            size = size.boundedTo(size.transposed())
        image = QRect(QPoint(margins.left(), _TITLE_HEIGHT + margins.top()), size)
        self.large_plot.setGeometry(image.marginsAdded(margins))
        self.resize(self.large_plot.width(), image.bottom() + 1 + strip)
        self._place(image, self.large_plot)
        self._ruler.hide()
        self._row_ruler.hide()

    def _place(self, image: QRect, plot: QWidget) -> None:
        """Show `plot` alone, and line the title and the strip up with its `image`."""
        for each in filter(None, (self.plot, self.large_plot)):
            each.setVisible(each is plot)
        self.title.setGeometry(image.x(), 0, image.width() - 18, _TITLE_HEIGHT)
        self.enlarge.setGeometry(image.right() - 17, 1, 18, 18)
        if self.strip:
            self.strip.setGeometry(image.x(), image.bottom() + 1, image.width(), _STRIP_HEIGHT)
        self._update_title()

    def _update_title(self) -> None:
        title, result = self.kind.title, self._result
        if self.name == "embedding":
            title += f", m = {self._document.lanes.level}"
        elif self.name == "affinity" and isinstance(result, LaplacianResult):
            title = f"A, μ = {result.balance:.2f}"
        if result and not self._document.results.is_current(self.kind.result):
            title += " (updating…)" if self._context.analyser.busy else " (out of date)"
        self.title.setText(
            self.title.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, self.title.width())
        )

    def _on_result(self, result: Result[Any]) -> None:
        if result == self.kind.result:
            self._refresh()

    def _refresh(self) -> None:
        result = self._document.results.get(self.kind.result)
        if result is not self._result or result is None:
            self._result = result
            self._draw()
            if self.strip:
                self.strip.redraw()
        self._update_title()

    @property
    def _levels(self) -> tuple[int, int]:
        return self._document.lanes.level, self._document.parameters.max_level

    def _on_level_changed(self) -> None:
        if self.name in _LEVEL_CARDS and self.isVisible() and self._drawn_for != self._levels:
            self._draw()
            self._update_title()

    def showEvent(self, event: QShowEvent) -> None:
        self._on_level_changed()

    def _picture(self) -> Picture | CosinePicture | None:
        result, level = self._result, self._document.lanes.level
        if not isinstance(result, LaplacianResult):
            return result.picture if result else None
        if self.name == "embedding":
            return CosinePicture(embedding(result.vectors, level), result.edges)
        if self.name == "eigenvectors":
            vectors = result.vectors[:, : self._document.parameters.max_level]
            return eigenvector_picture(vectors, result.edges, level)
        return getattr(result, self.name)

    def _draw(self) -> None:
        self._drawn_for = self._levels
        if isinstance(self.plot, EigenvaluePlot):
            if self.plot.chart:
                self.plot.chart.redraw()
            return
        failed, busy = self.kind.result in self._document.results.failed, self._context.analyser.busy
        placeholder = "Failed" if failed else "Computing…" if busy else "Not computed"
        picture, self.plot.placeholder = self._picture(), placeholder
        self.plot.show_picture(picture, self.kind.quantity, self.kind.colour_map)
        if self.large_plot:
            self.large_plot.overlay.placeholder = placeholder
            self.large_plot.show_picture(picture, self.kind.quantity, self.kind.colour_map)
