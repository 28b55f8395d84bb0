"""The table of agreement between each two annotations. It stands in the place of the matrices."""

from collections.abc import Callable
from statistics import fmean

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from msa_gui.annotations.text.labels import one_line
from msa_gui.document.agreement import Agreement
from msa_gui.scoring.agreement import Pair
from msa_gui.scoring.scores import HeadlineScores
from msa_gui.ui.annotators.differences import LEGEND
from msa_gui.ui.controls import HintLabel, IconButton, combo_box, fill_layout, push_button
from msa_gui.ui.panels.comparison import MEASURES
from msa_gui.ui.theme import blend
from msa_gui.ui.words import as_html

_MEASURE_NAMES = ("Boundaries, within 0.5 s", "Boundaries, within 3 s", "Grouping of repeats")
_NAME_WIDTH, _MIN_COLUMN_WIDTH, _MAX_ROW_HEIGHT = 170, 56, 40  # pixels
_TABLE_KEYS = [Qt.Key[f"Key_{name}"] for name in ("Left", "Right", "Up", "Down", "Return", "Enter")]


class AgreementPanel(QWidget):
    """A row and a column for each annotation. A click on a figure shows that pair's differences above."""

    def __init__(self, agreement: Agreement, close: Callable[[], object]) -> None:
        super().__init__()
        self._agreement = agreement
        self.level = combo_box(["Sections", "Phrases"], "The level that is compared")
        self.level.setAccessibleName("Level")
        self.level.activated.connect(lambda index: agreement.choose_level(phrases=bool(index)))
        self.measure = combo_box(_MEASURE_NAMES, "What the annotators are to agree on")
        self.measure.setAccessibleName("Measure")
        self.measure.activated.connect(agreement.choose_measure)
        for index, measure in enumerate(MEASURES):
            self.measure.setItemData(index, measure.meaning, Qt.ItemDataRole.ToolTipRole)
        tip = "Show where any of them differ, and not just these two"
        self.everyone = push_button("Show all", lambda: agreement.choose_pair(None), tip)
        self.close_button = IconButton("close", "Close the table", close)
        self.summary, self.hint = HintLabel(""), HintLabel("")

        self.table = table = QTableWidget()
        table.setAccessibleName("Agreement between each two annotators")
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        table.setWordWrap(False)
        table.setTabKeyNavigation(False)
        table.setCornerButtonEnabled(False)
        for header in (table.horizontalHeader(), table.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.setTextElideMode(Qt.TextElideMode.ElideRight)
            header.setSectionsClickable(False)
        table.horizontalHeader().setMinimumSectionSize(_MIN_COLUMN_WIDTH)
        table.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 4)
        table.verticalHeader().setMaximumWidth(_NAME_WIDTH)
        table.cellClicked.connect(self._choose)
        for widget in (table, self.level, self.measure):  # a click leaves the keys with the transport
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)

        controls = (self.everyone, self.level, self.measure, self.close_button)
        top = fill_layout(QHBoxLayout(), QLabel("<b>Annotators compared</b>"), (self.summary, 1), *controls)
        fill_layout(QVBoxLayout(self), top, (table, 1), self.hint, 0, margins=(8, 0, 6, 0), spacing=3)
        top.setSpacing(8)
        agreement.changed.connect(self._refresh)
        self._refresh()

    def _choose(self, row: int, column: int) -> None:
        is_pair = row != column and column < len(self._agreement.names)
        self._agreement.choose_pair((min(row, column), max(row, column)) if is_pair else None)

    def _refresh(self) -> None:
        agreement = self._agreement
        names, scores, pair = [one_line(name) for name in agreement.names], agreement.scores(), agreement.pair
        self.level.setEnabled(agreement.has_phrases)
        self.level.setCurrentIndex(agreement.of_phrases)
        self.measure.setCurrentIndex(agreement.measure)
        self.everyone.setVisible(pair is not None and len(scores) > 1)
        self._fill(names if scores else [], scores)
        if not scores:
            self.summary.setText("")
            self.hint.setText("Two annotations are needed. Add a reference under File > Import.")
        else:
            mean = fmean(each[agreement.measure] for each in scores.values())
            self.summary.setText(f"{mean:.2f}{' on average' * (len(scores) > 1)}, where 1 is full agreement")
            self.hint.setText(f"Differences: {LEGEND}" + " Click a figure for those two." * (len(scores) > 1))
        self.summary.update()
        self.hint.update()

    def _fill(self, names: list[str], scores: dict[Pair, HeadlineScores]) -> None:
        table, measure, count = self.table, self._agreement.measure, len(names)
        headings = names + ["With all others"] * (count > 2)
        table.setVisible(count > 0)
        table.setMaximumHeight((count + 1) * _MAX_ROW_HEIGHT)
        table.setRowCount(count)
        table.setColumnCount(len(headings))
        for index, text in enumerate(headings):
            table.setHorizontalHeaderItem(index, _heading(text))
        for row, name in enumerate(names):
            table.setVerticalHeaderItem(row, _heading(name))
            for column, other in enumerate(names):
                if each := scores.get((min(row, column), max(row, column))):
                    lines = (f"{title}: {x:.2f}" for title, x in zip(_MEASURE_NAMES, each, strict=True))
                    self._set_cell(row, column, each[measure], "\n".join([f"{name} and {other}", *lines]))
                else:
                    self._set_cell(row, column, None, "" if row == column else "One of them has no phrases.")
            if count > 2:
                own = [each[measure] for pair, each in scores.items() if row in pair]
                self._set_cell(row, count, fmean(own) if own else None, "The mean of this row", tinted=False)
        pair, current = self._agreement.pair, (table.currentRow(), table.currentColumn())
        table.clearSelection()
        if pair and (item := table.item(*(current if current[::-1] == pair else pair))):
            item.setSelected(True)

    def _set_cell(self, row: int, column: int, value: float | None, tip: str, *, tinted: bool = True) -> None:
        item = QTableWidgetItem("" if value is None else f"{value:.2f}")
        item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
        item.setToolTip(tip and as_html(tip))
        palette = self.palette()
        if value is None:
            item.setBackground(palette.window())
        elif tinted:  # deeper where they differ more, as in the timeline
            item.setBackground(blend(palette.base().color(), palette.highlight().color(), 0.45 * (1 - value)))
        self.table.setItem(row, column, item)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._refresh()


def _heading(text: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setToolTip(as_html(text))
    return item
