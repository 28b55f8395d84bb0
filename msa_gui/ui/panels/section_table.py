"""The table of the main lane's sections."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from msa_gui.annotations.model import SILENCE, Segments
from msa_gui.annotations.overlap import index_at
from msa_gui.ui.state.context import Context
from msa_gui.ui.theme import PLAYHEAD, ink_on, translucent, type_colours
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.words import clock, length_text, one_line, section_tooltip

Index = QModelIndex | QPersistentModelIndex
_HEADINGS = ("Type", "Name", "Start", "Length")
_ROOT = QModelIndex()
_LONGEST_CHIP = 3  # letters; a longer label goes in the Name column


class SectionModel(QAbstractTableModel):
    def __init__(self, table: "SectionTable", context: Context) -> None:
        super().__init__(table)
        self._table, self._session = table, context.session
        self.segments: Segments = ()
        self.colours: dict[str, QColor] = {}

    def reload(self) -> None:
        self.beginResetModel()
        self.segments = self._session.segments(self._session.main_lane)
        self.colours = type_colours(self.segments)
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.segments)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return _HEADINGS[section] if role == 0 and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (0, 3):  # Qt's display and tooltip roles, as numbers: this is called very often
            return None
        section = self.segments[index.row()]
        if role:
            return section_tooltip(section, self._session.beats)
        match index.column():
            case 0:
                return section.label if len(section.label) <= _LONGEST_CHIP else ""
            case 1:
                long_label = section.label if len(section.label) > _LONGEST_CHIP else ""
                return "✎ " * bool(section.note) + one_line(section.name or section.suggestion or long_label)
            case 2:
                return clock(section.start, 1)
        return length_text(section, None if section.label == SILENCE else self._session.beats)


class _Cell(QStyledItemDelegate):
    def __init__(self, table: "SectionTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        table, box, palette = self._table, option.rect, option.palette
        row, column = index.row(), index.column()
        section, text = table.sections.segments[row], table.sections.data(index)
        selection = table.selected
        if selection is not None and section.label == table.sections.segments[selection].label:
            painter.fillRect(
                box, translucent(palette.highlight().color(), 0.34 if row == selection else 0.12)
            )
        if column == 0:
            if row == table.sounding:
                painter.fillRect(QRect(box.left(), box.top() + 2, 3, box.height() - 4), PLAYHEAD)
            chip, colour = box.adjusted(8, 3, -6, -3), table.sections.colours[section.label]
            painter.fillRect(chip, colour)
            painter.setFont(scaled_font(option.font, 11, bold=True))
            painter.setPen(ink_on(colour))
            painter.drawText(chip, Qt.AlignmentFlag.AlignCenter, text)
            return
        suggested = column == 1 and not section.name and bool(section.suggestion)
        painter.setFont(scaled_font(option.font, 12, italic=suggested))
        painter.setPen(palette.text().color())
        box = box.adjusted(4, 0, -6, 0)
        side = Qt.AlignmentFlag.AlignLeft if column == 1 else Qt.AlignmentFlag.AlignRight
        fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter, fitted)


class SectionTable(QTableView):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._session = context, context.session
        self.sections = SectionModel(self, context)
        self.selected: int | None = None
        self.sounding: int | None = None
        self.setModel(self.sections)
        self.setItemDelegate(_Cell(self))
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setShowGrid(False)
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
        for column, width in ((0, 44), (2, 62), (3, 70)):
            header.resizeSection(column, width)
        self.clicked.connect(
            lambda index: context.transport.play_section(self._session.main_lane, index.row())
        )
        self.doubleClicked.connect(context.rename_requested)
        self._session.lanes_changed.connect(self._follow_lane)
        self._session.beats_changed.connect(self.viewport().update)
        self._session.selection_changed.connect(self._follow_selection)
        context.transport.moved.connect(self._follow_playhead)

    def _follow_lane(self) -> None:
        if self._session.segments(self._session.main_lane) is not self.sections.segments:
            scrolled = self.verticalScrollBar().value()
            self.sections.reload()
            self.verticalScrollBar().setValue(scrolled)
            self._follow_playhead()
        self._follow_selection()

    def _follow_selection(self) -> None:
        selection, before = self._session.selection, self.selected
        self.selected = (
            selection.index if selection and selection.segments is self.sections.segments else None
        )
        if self.selected is not None and self.selected != before:
            self.scrollTo(self.sections.index(self.selected, 0))
        self.viewport().update()

    def _follow_playhead(self) -> None:
        sounding = index_at(self.sections.segments, self._context.transport.position + 1e-3)
        if sounding != self.sounding:
            self.sounding = sounding
            self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (row := self.rowAt(event.y())) >= 0:
            self._session.select(self._session.main_lane, row)
            self._context.menu_requested.emit(event.globalPos(), -1.0)
