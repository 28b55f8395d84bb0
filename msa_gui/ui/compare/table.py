"""The table of scores: a row for each method, with the open song's beside the folder's means."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.words import plural
from msa_gui.library.method_scores import MethodScore, mean_scores
from msa_gui.pipeline.methods import METHODS
from msa_gui.scoring.scores import HeadlineScores
from msa_gui.ui.compare.scoreboard import Scoreboard
from msa_gui.ui.panels.comparison import MEASURES
from msa_gui.ui.words import as_html

HEADING_ROWS = 2
LEVEL_COLUMN, SONG_COLUMN, MEAN_COLUMN = 1, 2, 5
_WAITING = "…"


class ScoreTable(QTableWidget):
    """Draws a `Scoreboard`. A click on a row shows that method's result."""

    def __init__(self, board: Scoreboard) -> None:
        super().__init__(HEADING_ROWS + len(METHODS), MEAN_COLUMN + len(MEASURES))
        self._board = board
        self.setAccessibleName("Scores of every method")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setWordWrap(False)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.hide()
            header.setMinimumSectionSize(self.fontMetrics().height() + 2)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column in (0, LEVEL_COLUMN):
            self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        for row in range(self.rowCount()):
            for column in range(self.columnCount()):
                item = QTableWidgetItem()
                if column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                if row < HEADING_ROWS:
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                self.setItem(row, column, item)
        self.setSpan(0, LEVEL_COLUMN, 1, 1 + len(MEASURES))
        self.setSpan(0, MEAN_COLUMN, 1, len(MEASURES))
        self._set_cell(1, 0, "Method")
        self._set_cell(1, LEVEL_COLUMN, "   m   ", "The level that is scored: the number of section types")
        for first in (SONG_COLUMN, MEAN_COLUMN):
            for column, measure in enumerate(MEASURES, first):
                self._set_cell(1, column, measure.short_name, f"{measure.name}. {measure.meaning}")
        for row, method in enumerate(METHODS.values(), HEADING_ROWS):
            self._set_cell(row, 0, f"{method.title}  ", f"{method.help}. Click to show its result.")
        self.cellClicked.connect(self._show)

    def _show(self, row: int) -> None:
        if row >= HEADING_ROWS:
            self._board.show(list(METHODS)[row - HEADING_ROWS])

    def refresh(self, method_shown: str, reference: str | None) -> None:
        board, has_reference = self._board, reference is not None
        self.selectRow(HEADING_ROWS + list(METHODS).index(method_shown))
        heading = "This song" if has_reference else "This song has no reference"
        tip = f"Against {one_line(reference)}" if reference else ""
        self._set_cell(0, LEVEL_COLUMN, heading, tip, bold=True)
        results = [board.result(method) for method in METHODS]
        scored = [each.at(board.best) if isinstance(each, MethodScore) else None for each in results]
        self._set_scores(SONG_COLUMN, [each.scores if each else None for each in scored], has_reference)
        for row, (result, score) in enumerate(zip(results, scored, strict=True), HEADING_ROWS):
            self._set_cell(row, LEVEL_COLUMN, str(score.level) if score else "")
            if isinstance(result, str):
                for column in range(SONG_COLUMN, MEAN_COLUMN):
                    self._set_cell(row, column, "failed", result)
        for column in range(MEAN_COLUMN, self.columnCount()):
            self.setColumnHidden(column, board.folder is None)
        if board.folder:
            self._update_means(len(board.folder.songs.songs))

    def _update_means(self, total: int) -> None:
        songs = list(self._board.songs.values())
        count, waiting = sum(bool(each.methods) for each in songs), total - len(songs)
        warnings = [one_line(each.trouble) for each in songs if each.trouble]
        unmatched = sum(not (each.methods or each.trouble) for each in songs)
        if waiting:
            heading = f"Mean of {count} so far, {waiting} to go"
        else:
            heading = f"Mean of {f'{count} of ' * (count < total)}{plural(total, 'song')}"
            heading += f", {plural(len(warnings), 'warning')}" * bool(warnings)
        notes = [f"No reference was found for {plural(unmatched, 'song')}."] * bool(unmatched) + warnings[:10]
        self._set_cell(0, MEAN_COLUMN, heading, "\n".join(notes), bold=True)
        means = [mean_scores(songs, method, self._board.best) for method in METHODS]
        self._set_scores(MEAN_COLUMN, means, bool(waiting))

    def _set_scores(self, first: int, rows: Sequence[HeadlineScores | None], expected: bool) -> None:
        """The highest of each column is bold."""
        for index in range(len(MEASURES)):
            texts = [f"{scores[index]:.3f}" if scores else "" for scores in rows]
            for row, text in enumerate(texts, HEADING_ROWS):
                self._set_cell(row, first + index, text or _WAITING * expected, bold=text == max(texts) != "")

    def _set_cell(self, row: int, column: int, text: str, tip: str = "", *, bold: bool = False) -> None:
        item, font = self.item(row, column), self.font()
        assert item
        font.setBold(bold)
        item.setText(text)
        item.setFont(font)
        item.setToolTip(tip and as_html(tip))
