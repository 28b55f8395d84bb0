"""What the table of sections lists: each section, and under it its phrases."""

from functools import lru_cache
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QColor

from msa_gui.annotations.bars import bar_at, bar_number_text
from msa_gui.annotations.model import SILENCE, Beats, Segment, Segments
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import length_text
from msa_gui.document.document import Document
from msa_gui.document.lane import PHRASES, Lane
from msa_gui.ui.controls import Index
from msa_gui.ui.theme import type_colours
from msa_gui.ui.words import section_tooltip

HEADINGS = ("Type", "Name", "Start", "Bar", "Length")
TYPE, NAME, START, BAR, LENGTH = range(len(HEADINGS))
_TIPS = {
    START: "Double-click a time to type another, such as 1:23.45",
    BAR: "Where it starts: 9½ is halfway through bar 9. Double-click one to type another.",
}
_ROOT = QModelIndex()
_LONGEST_CHIP = 3  # letters; a longer label goes in the Name column


def _name(segment: Segment) -> str:
    long_label = segment.label if len(segment.label) > _LONGEST_CHIP else ""
    return "✎ " * bool(segment.note) + one_line(segment.name or segment.suggestion or long_label)


@lru_cache(maxsize=512)  # the slider comes back to the same sections
def _texts(segment: Segment, beats: Beats | None) -> tuple[str, ...]:
    beats = None if segment.label == SILENCE else beats
    chip, bar = segment.label if len(segment.label) <= _LONGEST_CHIP else "", bar_at(beats, segment.start)
    bar_text = "" if bar is None else bar_number_text(bar)
    return chip, _name(segment), clock_text(segment.start, 1), bar_text, length_text(segment, beats)


class TableRow(NamedTuple):
    """The segment at `place` in `lane`: a `section`, or one of its phrases."""

    lane: Lane
    place: int
    segment: Segment
    section: Segment

    @property
    def name(self) -> str:
        return _name(self.segment)

    def texts(self, beats: Beats | None) -> tuple[str, ...]:
        return _texts(self.segment, beats)


class SectionModel(QAbstractTableModel):
    """A row for each of the document's sections and phrases."""

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self.segments: Segments = ()
        self.rows: list[TableRow] = []
        self.section_rows: list[int] = []  # the row of each section
        self.phrase_rows: list[int] = []
        self.colours: dict[str, QColor] = {}

    def reload(self) -> None:
        """Not by a reset, which repaints the header and lays the table out afresh."""
        segments, main = self._document.sections, self._document.lanes.main
        rows: list[TableRow] = []
        self.section_rows, self.phrase_rows = [], []
        for place, section in enumerate(segments):
            self.section_rows.append(len(rows))
            rows.append(TableRow(main, place, section, section))
            for phrase in section.phrases:
                rows.append(TableRow(PHRASES, len(self.phrase_rows), phrase, section))
                self.phrase_rows.append(len(rows) - 1)
        before, after = len(self.rows), len(rows)
        if after > before:
            self.beginInsertRows(_ROOT, before, after - 1)
        elif after < before:
            self.beginRemoveRows(_ROOT, after, before - 1)
        self.segments, self.rows, self.colours = segments, rows, type_colours(segments)
        if after > before:
            self.endInsertRows()
        elif after < before:
            self.endRemoveRows()
        if rows:
            self.dataChanged.emit(self.index(0, 0), self.index(after - 1, LENGTH))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Qt.ItemDataRole.ToolTipRole:
            return _TIPS.get(section)
        return HEADINGS[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        row, beats = self.rows[index.row()], self._document.beats
        if role == Qt.ItemDataRole.ToolTipRole:
            return section_tooltip(row.segment, beats)
        if role == Qt.ItemDataRole.AccessibleTextRole and index.column() == NAME:
            return f"{'Phrase' if row.lane == PHRASES else 'Section'} {row.segment.label} {row.name}".strip()
        return row.texts(beats)[index.column()] if role == Qt.ItemDataRole.DisplayRole else None
