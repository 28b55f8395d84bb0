"""The table of the main lane's sections."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRect, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableView

from msa_gui.annotations.bars import bar_at, bar_number_text
from msa_gui.annotations.model import SILENCE, Beats, Segment, Segments
from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name, length_text
from msa_gui.ui.context import Context
from msa_gui.ui.controls import RIGHT, Index, draw_elided
from msa_gui.ui.theme import PLAYHEAD, text_colour_on, translucent, type_colours
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.words import section_tooltip

_HEADINGS = ("Type", "Name", "Start", "Bar", "Length")
_ROOT = QModelIndex()
_LONGEST_CHIP = 3  # letters; a longer label goes in the Name column


def _texts(section: Segment, beats: Beats | None) -> tuple[str, ...]:
    chip, long_label = (section.label, "") if len(section.label) <= _LONGEST_CHIP else ("", section.label)
    name = "✎ " * bool(section.note) + one_line(section.name or section.suggestion or long_label)
    beats = None if section.label == SILENCE else beats
    bar = bar_at(beats, section.start)
    bar_text = "" if bar is None else bar_number_text(bar)
    return chip, name, clock_text(section.start, 1), bar_text, length_text(section, beats)


class SectionModel(QAbstractTableModel):
    """A row for each of the document's sections."""

    def __init__(self, table: "SectionTable", context: Context) -> None:
        super().__init__(table)
        self._document = context.document
        self.segments: Segments = ()
        self.colours: dict[str, QColor] = {}

    def reload(self) -> None:
        """Not by a reset, which repaints the header and lays the table out afresh."""
        segments = self._document.sections
        before, after = len(self.segments), len(segments)
        if after > before:
            self.beginInsertRows(_ROOT, before, after - 1)
        elif after < before:
            self.beginRemoveRows(_ROOT, after, before - 1)
        self.segments, self.colours = segments, type_colours(segments)
        if after > before:
            self.endInsertRows()
        elif after < before:
            self.endRemoveRows()
        if segments:
            self.dataChanged.emit(self.index(0, 0), self.index(after - 1, len(_HEADINGS) - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.segments)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.ToolTipRole and _HEADINGS[section] == "Bar":
            return "Where it starts: 9½ is halfway through bar 9, and bar 0 is a pickup"
        return _HEADINGS[section] if role == 0 and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = 0) -> Any:
        section, beats = self.segments[index.row()], self._document.beats
        if role == Qt.ItemDataRole.ToolTipRole:
            return section_tooltip(section, beats)
        return _texts(section, beats)[index.column()] if role == Qt.ItemDataRole.DisplayRole else None


class SectionTable(QTableView):
    """Marks the selected section, its repeats, and the one under the playhead."""

    def __init__(self, context: Context) -> None:
        super().__init__(showGrid=False)
        self._context, self._document = context, context.document
        self.sections = SectionModel(self, context)
        self.selected: int | None = None
        self.current: int | None = None
        self._piece: Segment | None = None
        self.setModel(self.sections)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("Sections")
        self.setMinimumHeight(90)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip(
            "Click a section to hear it; double-click to rename it. Names in italics are suggestions."
        )
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(24)
        header = self.horizontalHeader()
        header.setSectionsClickable(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        for column, width in ((0, 40), (2, 54), (3, 38), (4, 64)):
            header.resizeSection(column, width)
        self.clicked.connect(self._play)
        self.doubleClicked.connect(context.rename_clicked)
        self._document.lanes.changed.connect(self._update_rows)
        self._document.beats_changed.connect(self.viewport().update)
        self._document.lanes.selection_changed.connect(self._update_selection)
        self._document.settings_changed.connect(self._scroll_to_piece)
        context.transport.moved.connect(self._update_position)

    def _play(self, index: QModelIndex) -> None:
        more = bool(QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
        self._context.play_clicked(self._document.lanes.main, index.row(), more=more)

    def paintEvent(self, event: QPaintEvent) -> None:
        """By rows, since a delegate's call for each cell would slow every step of the slider."""
        segments, last = self.sections.segments, self.rowAt(event.rect().bottom())
        rows = range(max(self.rowAt(event.rect().top()), 0), len(segments) if last < 0 else last + 1)
        columns = [(self.columnViewportPosition(n), self.columnWidth(n)) for n in range(len(_HEADINGS))]
        chip_font, plain = scaled_font(self.font(), 11, bold=True), scaled_font(self.font(), 12)
        italic, text_colour = scaled_font(self.font(), 12, italic=True), self.palette().text().color()
        with QPainter(self.viewport()) as painter:
            for row in rows:
                section, top, height = segments[row], self.rowViewportPosition(row), self.rowHeight(row)
                self._paint_marks(painter, row, QRect(0, top, self.viewport().width(), height))
                boxes = [QRect(left + 3, top, width - 7, height) for left, width in columns]
                label, name, *times = _texts(section, self._document.beats)
                chip, colour = boxes[0].adjusted(3, 3, 0, -3), self.sections.colours[section.label]
                painter.fillRect(chip, colour)
                painter.setFont(chip_font)
                painter.setPen(text_colour_on(colour))
                painter.drawText(chip, Qt.AlignmentFlag.AlignCenter, label)
                painter.setPen(text_colour)
                if name:
                    painter.setFont(italic if section.suggestion and not section.name else plain)
                    draw_elided(painter, boxes[1], name)
                painter.setFont(plain)
                for box, text in zip(boxes[2:], times, strict=True):
                    painter.drawText(box, RIGHT | Qt.TextFlag.TextDontClip, text)

    def _paint_marks(self, painter: QPainter, row: int, box: QRect) -> None:
        segments, selected = self.sections.segments, self.selected
        if selected is not None and segments[row].label == segments[selected].label:
            opacity = 0.34 if row == selected else 0.12
            painter.fillRect(box, translucent(self.palette().highlight().color(), opacity))
        if row == self.current:
            painter.fillRect(0, box.top() + 2, 3, box.height() - 4, PLAYHEAD)

    def _update_rows(self) -> None:
        if self._document.sections is not self.sections.segments:
            self.sections.reload()
            self.setColumnWidth(2, 68 if self._document.duration >= 3600 else 54)
            self.executeDelayedItemsLayout()  # later, it would paint the table a second time
            self._update_position()
        self._update_selection()

    def _update_selection(self) -> None:
        selection, before = self._document.lanes.selection, self.selected
        self.selected = (
            selection.index if selection and selection.segments is self.sections.segments else None
        )
        if self.selected is not None and self.selected != before:
            self.scrollTo(self.sections.index(self.selected, 0))
        self.viewport().update()

    def _scroll_to_piece(self) -> None:
        before, self._piece = self._piece, self._document.shown_piece
        if self._piece and self._piece != before:
            row = index_at(self.sections.segments, self._piece.start + 0.01) or 0
            self.scrollTo(self.sections.index(row, 0), QAbstractItemView.ScrollHint.PositionAtTop)

    def _update_position(self) -> None:
        current = index_at(self.sections.segments, self._context.transport.position + 1e-3)
        if current != self.current:
            self.current = current
            if current is not None and (section := self.sections.segments[current]).note:
                self._document.hint(f"{display_name(section)}: {one_line(section.note)}")
            self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (row := self.rowAt(event.y())) >= 0:
            self._document.lanes.select(self._document.lanes.main, row)
            self._context.menu_requested.emit(event.globalPos(), -1.0)
