"""The table of the main lane's sections and their phrases."""

import re
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QFont,
    QFontMetrics,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QTextLayout,
    QTextOption,
)
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableView

from msa_gui.annotations.bars import PICKUP, has_bars
from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name, length_text
from msa_gui.document.lane import PHRASES
from msa_gui.ui.context import Context
from msa_gui.ui.controls import LEFT, RIGHT, Index
from msa_gui.ui.panels.section_model import BAR, HEADINGS, LENGTH, NAME, START, TYPE, SectionModel, TableRow
from msa_gui.ui.panels.time_edit import TimeEdit
from msa_gui.ui.theme import PLAYHEAD, blend, text_colour_on, translucent
from msa_gui.ui.timeline.base import scaled_font

_ROW_HEIGHT, _PADDING, _INDENT = 24, 3, 8  # pixels
_LONGEST_SUGGESTION = "Instrumental"
_LONGEST_NAME = 400  # characters that are shown


def _wrapped(text: str, font: QFont, width: int) -> list[str]:
    """Its lines, broken between words where that can be."""
    layout, option = QTextLayout(text, font), QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    units, lines = text.encode("utf-16-le", "replace"), []  # as Qt counts
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        lines.append(units[2 * line.textStart() :][: 2 * line.textLength()].decode("utf-16-le", "replace"))
    layout.endLayout()
    return lines


class SectionTable(QTableView):
    """Marks the selected section, its repeats, and the one under the playhead. Starts can be typed."""

    width_needed = Signal(int)  # pixels, for no suggested name to be broken

    def __init__(self, context: Context) -> None:
        super().__init__(showGrid=False)
        self._context, self._document = context, context.document
        self.sections = SectionModel(self, context.document)
        self.selected: int | None = None  # rows
        self.current: int | None = None
        self._piece: Segment | None = None
        self._fitted_to: tuple[object, ...] = ()
        self._lines: dict[tuple[str, bool, bool], list[str]] = {}  # of names, at the column's width
        self._name_width = 100  # pixels
        self._tall_rows: dict[int, int] = {}  # with their heights
        self.editor = TimeEdit(self.viewport(), context.document.notices)
        self.setModel(self.sections)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Table of sections")
        self.setMinimumHeight(90)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip(
            "Click a section to hear it; double-click its name, start or bar to change that. "
            "Names in italics are suggestions."
        )
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        header = self.horizontalHeader()
        header.setSectionsClickable(False)
        header.setMinimumSectionSize(20)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        header.sectionResized.connect(self._take_width)
        self.clicked.connect(self._play)
        self.doubleClicked.connect(self._edit_clicked)
        self._document.lanes.changed.connect(self._update_rows)
        self._document.beats_changed.connect(self._fit_columns)
        self._document.lanes.selection_changed.connect(self._update_selection)
        self._document.settings_changed.connect(self._scroll_to_piece)
        context.transport.moved.connect(self._update_position)
        self._fit_columns()

    # Hearing and editing

    def _play(self, index: QModelIndex) -> None:
        if index.isValid():
            row = self.sections.rows[index.row()]
            more = bool(QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._context.play_clicked(row.lane, row.place, more=more)

    def _edit_clicked(self, index: QModelIndex) -> None:
        if index.column() in (START, BAR):
            self._context.transport.undo_click()
            self._type_in(index.row(), index.column())
        else:
            self._context.rename_clicked()

    def type_start(self, column: int) -> None:
        """Open the START or BAR cell of the selected section or phrase, or of the one being heard."""
        if (row := self.current if self.selected is None else self.selected) is not None:
            self._type_in(row, column)

    def _type_in(self, number: int, column: int) -> None:
        row, moves, cell = (
            self.sections.rows[number],
            self._context.moves,
            self.sections.index(number, column),
        )
        self._document.lanes.select(row.lane, row.place)
        self.scrollTo(cell)
        if column == BAR and cell.data():
            text, move = cell.data(), moves.move_to_bar
        else:
            column, text, move = START, clock_text(row.segment.start, 3), moves.move_to_time
        name = f"{HEADINGS[column]} of {display_name(row.segment)}"
        box = self.visualRect(cell.siblingAtColumn(column))
        self.editor.open(box, name, text, partial(move, row.lane, row.segment.start))

    def _edits_cell(self, event: QKeyEvent) -> bool:
        is_edit_key = event.key() == Qt.Key.Key_F2 or event.text().isdecimal()
        is_plain = not event.modifiers() & Qt.KeyboardModifier.ControlModifier
        return is_edit_key and is_plain and self.currentIndex().column() in (START, BAR)

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self._edits_cell(event)
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._edits_cell(event):
            self._type_in(self.currentIndex().row(), self.currentIndex().column())
            if event.text():
                self.editor.insert(event.text())
        elif event.text():
            event.ignore()  # it is the window's, and no search
        else:
            super().keyPressEvent(event)
            if (cell := self.currentIndex()).isValid() and event.isAccepted():
                self._document.lanes.select(*self.sections.rows[cell.row()][:2])

    def focusInEvent(self, event: QFocusEvent) -> None:
        if self.selected is None and self.current is not None:
            self.setCurrentIndex(self.sections.index(self.current, NAME))
        super().focusInEvent(event)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.viewport().update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        if (row := self.currentIndex().row() if by_key else self.rowAt(event.y())) >= 0:
            self._document.lanes.select(*self.sections.rows[row][:2])
            self._context.menu_requested.emit(event.globalPos(), -1.0)

    # Sizes

    def _font(self, *, italic: bool = False) -> QFont:
        return scaled_font(self.font(), 12, italic=italic)

    def _fit_columns(self) -> None:
        """From the widest text that each could hold, since measuring every row would slow the slider."""
        document, beats = self._document, self._document.beats
        longest = max(self.sections.segments, key=lambda each: each.duration, default=Segment(0, 0, ""))
        digits = len(re.split(r"\D", length_text(longest, beats))[0])
        self.viewport().update()
        if self._fitted_to == (fitted_to := (beats, document.duration, max(digits, 2), self.font())):
            return
        self._fitted_to, metrics = fitted_to, QFontMetrics(self._font())
        wide = max("0123456789", key=metrics.horizontalAdvance)
        texts = {
            START: [re.sub(r"\d", wide, clock_text(document.duration, 1))],
            BAR: [PICKUP, f"{wide * len(str(len(beats.downbeats)))}.{wide}"]
            if beats and has_bars(beats)
            else [],
            LENGTH: [wide * max(digits, 2) + each for each in ("¾ bars", f".{wide} bars")],
            TYPE: [],
        }
        self.horizontalHeader().setFont(self._font())
        italic = QFontMetrics(self._font(italic=True))
        needed = (
            italic.horizontalAdvance(_LONGEST_SUGGESTION) + 3 * _PADDING
        )  # one is for the last letter's slant
        for column, examples in texts.items():
            width = max(map(metrics.horizontalAdvance, (HEADINGS[column], *examples))) + 2 * _PADDING
            self.setColumnWidth(column, width)
            needed += width
        self.width_needed.emit(needed + self.verticalScrollBar().sizeHint().width() + 2 * self.frameWidth())

    def name_lines(self, row: TableRow) -> list[str]:
        each = row.segment
        key = name, italic, indented = row.name, bool(each.suggestion and not each.name), row.lane == PHRASES
        if key not in self._lines:
            name = name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…"
            width = self._name_width - 2 * _PADDING - _INDENT * indented
            self._lines[key] = _wrapped(name, self._font(italic=italic), width)
        return self._lines[key]

    def _take_width(self, column: int, _old: int, width: int) -> None:
        if column == NAME:
            self._name_width = width  # `columnWidth` still gives the old one
            self._rewrap()

    def _rewrap(self) -> None:
        self._lines.clear()
        self._fit_rows()

    def _fit_rows(self) -> None:
        spacing, before = QFontMetrics(self._font()).lineSpacing(), self._tall_rows
        counts = (len(self.name_lines(row)) for row in self.sections.rows)
        self._tall_rows = {
            row: count * spacing + 2 * _PADDING for row, count in enumerate(counts) if count > 1
        }
        for row in before.keys() | self._tall_rows.keys():
            self.setRowHeight(row, self._tall_rows.get(row, _ROW_HEIGHT))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit_columns()
            self._rewrap()

    # Drawing

    def paintEvent(self, event: QPaintEvent) -> None:
        """By rows, since a delegate's call for each cell would slow every step of the slider."""
        rows, last, palette = self.sections.rows, self.rowAt(event.rect().bottom()), self.palette()
        columns = [(self.columnViewportPosition(n), self.columnWidth(n)) for n in range(len(HEADINGS))]
        chip_font, plain, italic = (
            scaled_font(self.font(), 11, bold=True),
            self._font(),
            self._font(italic=True),
        )
        with QPainter(self.viewport()) as painter:
            for number in range(max(self.rowAt(event.rect().top()), 0), len(rows) if last < 0 else last + 1):
                row, top, height = rows[number], self.rowViewportPosition(number), self.rowHeight(number)
                self._paint_marks(painter, number, QRect(0, top, self.viewport().width(), height))
                boxes = [QRect(left + _PADDING, top, width - 2 * _PADDING, height) for left, width in columns]
                label, name, *times = row.texts(self._document.beats)
                colour, indent = self.sections.colours[row.section.label], _INDENT * (row.lane == PHRASES)
                colour = blend(colour, palette.base().color(), 0.5) if indent else colour
                chip = boxes[TYPE].adjusted(2 + indent, 3, 1, -3)
                painter.fillRect(chip, colour)
                painter.setFont(chip_font)
                painter.setPen(text_colour_on(colour))
                painter.drawText(chip, Qt.AlignmentFlag.AlignCenter, label)
                painter.setPen((palette.placeholderText() if indent else palette.text()).color())
                if name:
                    painter.setFont(italic if row.segment.suggestion and not row.segment.name else plain)
                    box, lines = boxes[NAME].adjusted(indent, 0, 0, 0), "\n".join(self.name_lines(row))
                    painter.drawText(box, LEFT | Qt.TextFlag.TextDontClip, lines)
                painter.setFont(plain)
                for box, text in zip(boxes[START:], times, strict=True):
                    painter.drawText(box, RIGHT | Qt.TextFlag.TextDontClip, text)
            if self.hasFocus():
                painter.setPen(QPen(palette.text(), 1))
                painter.drawRect(self.visualRect(self.currentIndex()).adjusted(0, 0, 0, -1))

    def _paint_marks(self, painter: QPainter, number: int, box: QRect) -> None:
        row, chosen = self.sections.rows[number], self.sections.rows[self.selected or 0]
        if self.selected is not None and (row.lane, row.segment.label) == (chosen.lane, chosen.segment.label):
            opacity = 0.34 if number == self.selected else 0.12
            painter.fillRect(box, translucent(self.palette().highlight().color(), opacity))
        if number == self.current:
            painter.fillRect(0, box.top() + 2, 3, box.height() - 4, PLAYHEAD)

    # Following the document

    def _update_rows(self) -> None:
        rows, lanes = self.sections.rows, self._document.lanes
        if self._document.sections is not self.sections.segments or (rows and rows[0].lane != lanes.main):
            if self._document.sections != self.sections.segments:
                self.editor.dismiss()  # its boundary may be gone
            self.sections.reload()
            self._fit_columns()
            self._fit_rows()
            self.executeDelayedItemsLayout()  # later, it would paint the table a second time
            self._update_position()
        self._update_selection()

    def _update_selection(self) -> None:
        selection, before, model = self._document.lanes.selection, self.selected, self.sections
        self.selected = None
        if selection and selection.segments is model.segments:
            self.selected = model.section_rows[selection.index]
        elif selection and selection.lane == PHRASES and selection.index < len(model.phrase_rows):
            self.selected = model.phrase_rows[selection.index]
        if self.selected is not None and self.selected != before:
            cell = model.index(self.selected, max(self.currentIndex().column(), NAME))
            self.setCurrentIndex(cell)
            self.scrollTo(cell)
        self.viewport().update()

    def _scroll_to_piece(self) -> None:
        before, self._piece, model = self._piece, self._document.shown_piece, self.sections
        if self._piece and self._piece != before and model.rows:
            row = model.section_rows[index_at(model.segments, self._piece.start + 0.01) or 0]
            self.scrollTo(model.index(row, 0), QAbstractItemView.ScrollHint.PositionAtTop)

    def _update_position(self) -> None:
        index = index_at(self.sections.segments, self._context.transport.position + 1e-3)
        if (current := None if index is None else self.sections.section_rows[index]) != self.current:
            self.current = current
            if current is not None and self._context.transport.playing and not self.underMouse():
                self.scrollTo(self.sections.index(current, 0))
            if index is not None and (section := self.sections.segments[index]).note:
                self._document.hint(f"{display_name(section)}: {one_line(section.note)}")
            self.viewport().update()
