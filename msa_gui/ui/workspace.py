"""The layout of an open song: timeline over matrices, and the table beside them."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSplitter, QVBoxLayout, QWidget

from msa_gui.ui.matrices.tabs import MatrixTabs
from msa_gui.ui.panels.comparison import Comparison
from msa_gui.ui.panels.parameter_panel import ParameterPanel
from msa_gui.ui.panels.section_table import SectionTable
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.lane import MINE
from msa_gui.ui.timeline.granularity import GranularityBar
from msa_gui.ui.timeline.timeline import Timeline


def _column(*rows: tuple[QWidget, int]) -> QWidget:
    widget = QWidget()
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for row, stretch in rows:
        layout.addWidget(row, stretch)
    return widget


class Workspace(QSplitter):
    def __init__(self, context: Context) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._session = session = context.session
        self.timeline, self.granularity = Timeline(context), GranularityBar(context)
        self.matrices = MatrixTabs(context)
        self.table, self.comparison = SectionTable(context), Comparison(session)
        self.parameters = ParameterPanel(session)
        self._table_title = QLabel()
        self._extra_height = 0  # of the lanes that come and go
        self._borrowed = 0  # as much of that as the matrices could spare
        self._window_size = self.size()

        self._rows = QSplitter(Qt.Orientation.Vertical)
        self._rows.addWidget(_column((self.timeline, 1), (self.granularity, 0)))
        self._rows.addWidget(self.matrices)
        self._rows.setSizes([340, 290])
        side = _column((self._table_title, 0), (self.table, 2), (self.comparison, 0), (self.parameters, 3))
        side.setMinimumWidth(270)
        if layout := side.layout():
            layout.setContentsMargins(0, 6, 6, 0)
            layout.setSpacing(4)
        self.addWidget(self._rows)
        self.addWidget(side)
        self.setStretchFactor(0, 1)
        self.setSizes([990, 284])
        for splitter in (self, self._rows):
            splitter.setChildrenCollapsible(False)
        for grid in self.matrices.grids:
            grid.enlarged_changed.connect(self.make_room)
        session.lanes.changed.connect(self._follow)

    def _follow(self) -> None:
        self._table_title.setText(
            f"<b>{'My sections' if self._session.lanes.main == MINE else 'Sections'}</b>"
        )
        self._fit_lanes(self.timeline.extra_height)

    def _fit_lanes(self, extra_height: int) -> None:
        """A new lane takes its room from the matrices, so that those above stay under the mouse."""
        if extra_height != self._extra_height and self.timeline.isVisible() and self.matrices.isVisible():
            usual = self._rows.sizes()[0] - self._borrowed
            self._set_top(usual + extra_height)
            self._extra_height, self._borrowed = extra_height, self._rows.sizes()[0] - usual

    def _set_top(self, height: int) -> None:
        self._rows.setSizes([height, max(sum(self._rows.sizes()) - height, 1)])

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A banner, which shrinks this and not the window, also takes its room from the matrices."""
        top = self._rows.sizes()[0]
        super().resizeEvent(event)
        if self.window().size() == self._window_size and self.matrices.isVisible():
            self._set_top(top)
        self._window_size = self.window().size()

    def make_room(self) -> None:
        """An enlarged matrix takes the timeline's place; the slider stays."""
        enlarged = self.matrices.grid.enlarged is not None and not self.matrices.isHidden()
        if enlarged == self.timeline.isHidden():
            return
        self.timeline.setVisible(not enlarged)
        if enlarged:
            self._usual_sizes = self._rows.sizes()
        self._rows.setSizes([1, self.height()] if enlarged else self._usual_sizes)

    def show_matrices(self, shown: bool) -> None:
        self.matrices.setVisible(shown)
        self.make_room()

    def shrink_matrix(self) -> None:
        if name := self.matrices.grid.enlarged:
            self.matrices.grid.toggle_enlarged(name)

    def remember(self, preferences: Preferences) -> None:
        self.shrink_matrix()
        self._fit_lanes(0)
        preferences.set("layout/columns", self.saveState())
        preferences.set("layout/rows", self._rows.saveState())
        preferences.set("layout/tab", self.matrices.tabs.currentIndex())
        preferences.set("layout/parameters", self.parameters.fold.isChecked())
        preferences.set("matrices/contrast", self.matrices.contrast.value())

    def restore(self, preferences: Preferences) -> None:
        self.restoreState(preferences.get("layout/columns", QByteArray()))
        self._rows.restoreState(preferences.get("layout/rows", QByteArray()))
        self.matrices.tabs.setCurrentIndex(preferences.get("layout/tab", 0))
        self.parameters.fold.setChecked(preferences.get("layout/parameters", False))
        self.matrices.contrast.setValue(preferences.get("matrices/contrast", 0))
