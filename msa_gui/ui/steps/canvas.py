"""Draws whatever a step shows, choosing the page for its kind."""

from typing import Any, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from msa_gui.affinity.pictures import CosinePicture, Picture, eigenvector_picture, lag_picture
from msa_gui.annotations.model import Hierarchy
from msa_gui.document.lane import MethodLane
from msa_gui.document.results import Result
from msa_gui.document.steps.step import BoundaryOdds, Eigenvalues, Eigenvectors, Embeddings, Panel, Shown
from msa_gui.structure.spectral import MIN_MEAN_SECONDS, embedding, label_entropy
from msa_gui.ui.context import Context, StepChoice
from msa_gui.ui.controls import quiet_label
from msa_gui.ui.matrices.plots import placeholder_text
from msa_gui.ui.steps.charts import EigenvaluePage, OddsPage
from msa_gui.ui.steps.levels import LevelsPage
from msa_gui.ui.steps.pictures import PanelsPage, TilesPage

Page = TypeVar("Page", PanelsPage, TilesPage, EigenvaluePage, OddsPage, LevelsPage)

_MOST_PANELS = 3  # more pictures than this are small tiles


class StepCanvas(QStackedWidget):
    """Pages are built on first use. A `figure` has no marks."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._context, self._document, self._figure = context, context.document, figure
        self._choice: StepChoice | None = None
        self._drawn: tuple[object, ...] = ()
        self._pages: dict[type[QWidget], Any] = {}
        self.placeholder = quiet_label()
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self.placeholder)
        self._document.results.changed.connect(self._on_result)
        self._document.lanes.changed.connect(self._refresh)
        context.tasks.changed.connect(self._refresh)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, 80)

    def figure_size(self) -> QSize:
        page = self.currentWidget()
        return page.figure_size() if isinstance(page, PanelsPage) else QSize(1100, 490)

    def show_step(self, choice: StepChoice) -> None:
        self._choice = choice
        self.setAccessibleName(choice.step.title)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _on_result(self, result: Result[Any]) -> None:
        if self._choice and result == self._choice.step.result(self._choice.method):
            self._refresh()

    def _page(self, kind: type[Page]) -> Page:
        if kind not in self._pages:
            self._pages[kind] = kind(self._context, figure=self._figure)
            self.addWidget(self._pages[kind])
        self.setCurrentWidget(self._pages[kind])
        return self._pages[kind]

    def _refresh(self) -> None:
        if not self._choice or not (self.isVisible() or self._figure):
            return
        result, level = self._choice.step.result(self._choice.method), self._document.lanes.level
        shown = self._document.results.get(result)
        if not shown:
            self._drawn = ()
            empty = "There is nothing to show for this sound." if shown == () else ""
            self.placeholder.setText(empty or placeholder_text(self._context, result))
            self.setCurrentWidget(self.placeholder)
        elif not self._drawn or self._drawn[0] is not shown or self._drawn[1] != self._choice:
            self._draw(shown, self._choice)
        elif self._drawn[2] != level:
            self._show_level(shown)
        self._drawn = (shown, self._choice, level) if shown else ()

    def _draw(self, shown: Shown, choice: StepChoice) -> None:
        lane = MethodLane(choice.method)
        match shown:
            case tuple() if len(shown) <= _MOST_PANELS:
                self._page(PanelsPage).show_panels([_in_form(each, choice.lagged) for each in shown], lane)
            case tuple():
                tiles = [(each.title, "", _in_form(each, choice.lagged).picture) for each in shown]
                self._page(TilesPage).show_tiles(tiles, shown[0].quantity, lane)
            case Embeddings():
                self._page(TilesPage).show_tiles(_embedding_tiles(shown), "cosine", lane, first_level=1)
            case Eigenvectors(vectors, edges):
                picture = eigenvector_picture(vectors[:, : self._document.parameters.max_level], edges)
                self._page(PanelsPage).show_panels([Panel("", picture, "scaled value", signed=True)], lane)
            case Eigenvalues():
                self._page(EigenvaluePage).show_eigenvalues(shown, choice.method)
            case BoundaryOdds():
                self._page(OddsPage).show_odds(shown, lane)
            case Hierarchy():
                self._page(LevelsPage).show_levels(shown, choice.method)
        self._show_level(shown)

    def _show_level(self, shown: Shown) -> None:
        """Only what depends on the slider, so that a step of it is quick."""
        level, page = self._document.lanes.level, self.currentWidget()
        if isinstance(shown, Eigenvectors) and isinstance(page, PanelsPage):
            page.mark_rows(level, f"Eigenvectors: m = {level} uses the first {level}, marked at the right")
        elif isinstance(page, TilesPage | EigenvaluePage):
            page.show_level(level)


def _in_form(panel: Panel, lagged: bool) -> Panel:
    if not lagged or panel.picture.row_labels:
        return panel
    picture = lag_picture(panel.picture, 127 if panel.signed else 0)
    return Panel(f"{panel.title}, by lag", picture, panel.quantity, panel.signed)


def _embedding_tiles(shown: Embeddings) -> list[tuple[str, str, Picture | CosinePicture]]:
    """Each with its title and a remark."""
    (vectors, edges), hierarchy = (shown.eigenvectors.vectors, shown.eigenvectors.edges), shown.hierarchy
    tiles: list[tuple[str, str, Picture | CosinePicture]] = []
    for m in range(1, max(hierarchy.levels) + 1):
        remark = ""
        if level := hierarchy.levels.get(m):
            is_candidate = (level[-1].end - level[0].start) / len(level) >= MIN_MEAN_SECONDS
            remark = f"H {label_entropy(level):.2f}" if is_candidate else f"(H {label_entropy(level):.2f})"
        star = " ★" * (m == hierarchy.suggested)
        tiles.append((f"m={m}{star}", remark, CosinePicture(embedding(vectors, m), edges)))
    return tiles
