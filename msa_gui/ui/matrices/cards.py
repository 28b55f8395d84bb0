"""A plot with its title, rulers and strip, and the kinds of card that there are."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtWidgets import QWidget

from msa_gui.affinity.pictures import CosinePicture
from msa_gui.document.lane import MethodLane
from msa_gui.document.matrices import LAPLACIAN, LaplacianResult, MatrixResult, matrix_of
from msa_gui.document.results import Result
from msa_gui.pipeline.methods import METHODS
from msa_gui.structure.spectral import embedding
from msa_gui.ui.context import Context
from msa_gui.ui.controls import IconButton, plain_label
from msa_gui.ui.matrices.plots import EigenvaluePlot, EigenvectorPlot, MatrixPlot
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.lanes import LaneView
from msa_gui.ui.timeline.rulers import RowRuler, TimeRuler

_TITLE_HEIGHT = 20
_STRIP_HEIGHT = 18


@dataclass(frozen=True)
class CardKind:
    """What a card is called, and the result that it shows."""

    title: str
    help: str
    result: Result[MatrixResult | LaplacianResult]
    quantity: str = "affinity"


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
        "Eigenvectors", "One to a row, from the top. The slider uses the first m.", LAPLACIAN
    ),
    "eigenvalues": CardKind("Eigenvalues", "A gap after the m-th means that m types fit well", LAPLACIAN),
    "embedding": CardKind("Y Yᵀ", "How alike beats are in the first m eigenvectors", LAPLACIAN, "cosine"),
}
CARDS = AFFINITY_CARDS | LAPLACIAN_CARDS
_PLOTS: dict[str, type[EigenvectorPlot | EigenvaluePlot | MatrixPlot]] = {
    "eigenvectors": EigenvectorPlot,
    "eigenvalues": EigenvaluePlot,
}


class Card(QWidget):
    enlarge_toggled = Signal(str)

    def __init__(self, context: Context, name: str, *, figure: bool = False) -> None:
        super().__init__()
        self.name, self.kind, self._document = name, CARDS[name], context.document
        self._embedded: tuple[object, int] | None = None
        self.plot = _PLOTS.get(name, MatrixPlot)(context, figure=figure)
        self.title = plain_label()
        self.title.setFont(scaled_font(self.font(), 12, bold=True))
        self.title.setToolTip(self.kind.help)
        self.enlarge = IconButton("enlarge", "Enlarge", self._toggle)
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
        self._ruler.setVisible(name != "eigenvalues")
        self._results, self._analyser = context.document.results, context.analyser
        self._results.changed.connect(self._take_result)
        context.tasks.changed.connect(self.follow)
        self._document.lanes.changed.connect(self._follow_level)
        self._shown: MatrixResult | LaplacianResult | None = None
        self.follow()

    @property
    def extra_height(self) -> int:
        return _TITLE_HEIGHT + TimeRuler.HEIGHT + (_STRIP_HEIGHT if self.strip else 0)

    def arrange(self, side: int, *, row_ruler: bool) -> None:
        """Size the card around a plot of `side` by `side`."""
        left = RowRuler.WIDTH if row_ruler else 0
        self.resize(left + side, side + self.extra_height)
        self.title.setGeometry(left, 0, side - 18, _TITLE_HEIGHT)
        self.enlarge.setGeometry(left + side - 18, 1, 18, 18)
        self.plot.setGeometry(QRect(left, _TITLE_HEIGHT, side, side))
        self._row_ruler.setGeometry(0, _TITLE_HEIGHT, left, side)
        self._row_ruler.setVisible(row_ruler and isinstance(self.plot, MatrixPlot))
        if self.strip:
            self.strip.setGeometry(left, _TITLE_HEIGHT + side, side, _STRIP_HEIGHT)
        self._ruler.setGeometry(left, self.height() - TimeRuler.HEIGHT, side, TimeRuler.HEIGHT)
        self._follow_title()

    def _toggle(self) -> None:
        self.enlarge_toggled.emit(self.name)

    def _follow_title(self) -> None:
        title, result = self.kind.title, self._shown
        if self.name == "embedding":
            title += f", m = {self._document.lanes.level}"
        elif self.name == "affinity" and isinstance(result, LaplacianResult):
            title = f"A, μ = {result.balance:.2f}"
        if result and not self._results.is_current(self.kind.result):
            title += " (updating…)" if self._analyser.busy else " (out of date)"
        self.title.setText(
            self.title.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, self.title.width())
        )

    def _take_result(self, result: Result[Any]) -> None:
        if result == self.kind.result:
            self.follow()

    def follow(self) -> None:
        result = self._results.get(self.kind.result)
        failed = self.kind.result in self._results.failed
        self.plot.placeholder = (
            "Failed" if failed else "Computing…" if self._analyser.busy else "Not computed"
        )
        if result is not self._shown or result is None:
            self._shown = result
            self._draw()
            if self.strip:
                self.strip.redraw()
        self._follow_title()

    def _follow_level(self) -> None:
        if self.name in ("eigenvectors", "eigenvalues", "embedding"):
            self._draw()
            self._follow_title()

    def _draw(self) -> None:
        result = self._shown
        if not isinstance(self.plot, MatrixPlot):
            self.plot.redraw()
            return
        self.plot.quantity = self.kind.quantity
        if result is None:
            self._embedded = None
            self.plot.show_picture(None)
        elif isinstance(result, MatrixResult):
            self.plot.show_picture(result.picture)
        elif self.name != "embedding":
            self.plot.show_picture(getattr(result, self.name))
        elif self.isVisible() and self._embedded != (result, self._document.lanes.level):
            self._embedded = (result, self._document.lanes.level)
            points = embedding(result.vectors, self._document.lanes.level)
            self.plot.show_picture(CosinePicture(points, result.edges))

    def showEvent(self, event: object) -> None:
        self._follow_level()
