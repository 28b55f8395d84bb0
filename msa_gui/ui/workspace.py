"""The layout of an open song: timeline over matrices, and the table beside them."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QLabel, QSplitter

from msa_gui.ui.chords.now_and_next import NowAndNext
from msa_gui.ui.context import Context
from msa_gui.ui.controls import stacked
from msa_gui.ui.panels.comparison import Comparison
from msa_gui.ui.panels.form_line import FormLine
from msa_gui.ui.panels.parameter_panel import ParameterPanel
from msa_gui.ui.panels.section_table import SectionTable
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.rows import RowSplitter
from msa_gui.ui.words import main_lane_title


class Workspace(QSplitter):
    """The page that shows an open song. It saves and restores its own layout."""

    def __init__(self, context: Context) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._document = document = context.document
        self.rows = rows = RowSplitter(context)
        self.timeline, self.granularity, self.matrices = rows.timeline, rows.granularity, rows.matrices
        self.table, self.comparison = SectionTable(context), Comparison(context)
        self.parameters = ParameterPanel(document)
        self._table_title = QLabel()
        self.form_line = FormLine(document)
        self.now_and_next = NowAndNext(context)
        panels = (
            self.now_and_next,
            self._table_title,
            (self.table, 1),
            self.form_line,
            self.comparison,
            (self.parameters, 1),
        )
        side = stacked(*panels, margins=(0, 6, 6, 0), spacing=4)
        side.setMinimumWidth(290)
        self.table.width_needed.connect(lambda width: side.setMinimumWidth(max(width + 6, 290)))
        self.addWidget(rows)
        self.addWidget(side)
        self.setStretchFactor(0, 1)
        self.setSizes([984, 290])
        self.setChildrenCollapsible(False)
        document.lanes.changed.connect(self._refresh)

    def _refresh(self) -> None:
        self._table_title.setText(main_lane_title(self._document.lanes.main))

    def save_layout(self, preferences: Preferences) -> None:
        preferences.set("layout/columns", self.saveState())
        self.rows.save_layout(preferences)
        preferences.set("layout/tab", self.matrices.tabs.currentIndex())
        preferences.set("layout/parameters", self.parameters.fold.isChecked())
        preferences.set("matrices/contrast", self.matrices.contrast.value())

    def restore(self, preferences: Preferences) -> None:
        self.restoreState(preferences.get("layout/columns", QByteArray()))
        self.rows.restore(preferences)
        self.matrices.tabs.setCurrentIndex(preferences.get("layout/tab", 0))
        self.parameters.fold.setChecked(preferences.get("layout/parameters", False))
        self.matrices.contrast.setValue(preferences.get("matrices/contrast", 0))
