"""The list's rows: a song's name and tempo over a picture of its form."""

from typing import Any

from PySide6.QtCore import QAbstractListModel, QObject, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from msa_gui.annotations.model import Segments
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.library.song_list import SongList
from msa_gui.library.summary import Summary
from msa_gui.ui.controls import RIGHT, Index, draw_elided
from msa_gui.ui.theme import ERROR, blend, text_colour_on, type_colours
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.words import as_html

_ROLE = Qt.ItemDataRole
_MARGIN = 6
_CORRECTED = "✓ corrected"


def _tempo(summary: Summary) -> str:
    if summary.pieces:
        return plural(summary.pieces, "piece")
    return f"{summary.tempo:.0f} BPM" if summary.tempo else "no beat"


def _cause(summary: Summary, name: str) -> str:
    """The failure without the file's name, which the row shows already."""
    cause = summary.failure.partition(f"{name}: ")[2] or summary.failure
    return cause[:1].upper() + cause[1:]


class SongListModel(QAbstractListModel):
    """Each song's title, tooltip and accessible description."""

    def __init__(self, songs: SongList, parent: QObject) -> None:
        super().__init__(parent)
        self._songs = songs

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self._songs.songs)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            return one_line(self._songs.title(index.row()))
        if role == _ROLE.AccessibleDescriptionRole:
            return self._description(index.row())
        if role == _ROLE.ToolTipRole:
            return as_html(f"{one_line(self._songs.name(index.row()))}\n{self._description(index.row())}")
        return None

    def _description(self, row: int) -> str:
        summary = self._songs.summaries[row]
        if summary is None:
            return "Not analysed yet"
        if summary.failure:
            return _cause(summary, self._songs.songs[row].name)
        facts = [clock_text(summary.duration), _tempo(summary)]
        count = [plural(len(sections), "section")] if (sections := self._songs.sections(row)) else []
        return ", ".join(facts + count + ["corrected"] * summary.corrected)


class SongDelegate(QStyledItemDelegate):
    """Paints a song's title, tempo and sections, or why it failed."""

    def __init__(self, songs: SongList, parent: QObject) -> None:
        super().__init__(parent)
        self._songs = songs

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 2 * _MARGIN + 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, summary = option.palette, self._songs.summaries[index.row()]
        base = palette.base().color()
        accent = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Link)
        painter.save()
        if index.row() == self._songs.current:
            painter.fillRect(option.rect, blend(base, accent, 0.2))
            painter.fillRect(option.rect.adjusted(0, 0, 3 - option.rect.width(), 0), accent)
        elif option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(option.rect, blend(base, accent, 0.07))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(palette.text().color())
            painter.drawRect(option.rect.adjusted(1, 1, -2, -2))
        inside = QRectF(option.rect).adjusted(_MARGIN + 2, _MARGIN - 1, -_MARGIN, -_MARGIN)
        top = inside.adjusted(0, 0, 0, -inside.height() / 2)
        bottom = inside.adjusted(0, inside.height() / 2 + 2, 0, 0)

        painter.setFont(scaled_font(option.font, 11))
        if summary is None:
            painter.fillRect(bottom.adjusted(0, 5, 0, -5), blend(base, palette.mid().color(), 0.5))
        elif summary.failure:
            painter.setPen(blend(ERROR, palette.text().color(), 0.25))
            cause = index.data(_ROLE.AccessibleDescriptionRole)
            draw_elided(painter, bottom.adjusted(0, -2, 0, 2), cause)
        else:
            painter.setPen(palette.placeholderText().color())
            painter.drawText(bottom, RIGHT, _tempo(summary))
            if summary.corrected:
                painter.setPen(blend(accent, palette.text().color(), 0.2))
                painter.drawText(top, RIGHT, _CORRECTED)
                top.adjust(0, 0, -painter.fontMetrics().horizontalAdvance(f" {_CORRECTED}"), 0)
            bottom.adjust(0, 0, -painter.fontMetrics().horizontalAdvance(" 00 pieces"), 0)
            _paint_form(painter, bottom, self._songs.sections(index.row()), summary.duration)
        painter.setFont(option.font)
        painter.setPen(palette.text().color())
        draw_elided(painter, top, index.data(), Qt.TextElideMode.ElideMiddle)
        painter.restore()


def _paint_form(painter: QPainter, room: QRectF, sections: Segments, duration: float) -> None:
    colours, scale = type_colours(sections), room.width() / max(duration, 1e-3)
    painter.setFont(scaled_font(painter.font(), 9))
    for section in sections:
        times = (section.start, section.end)
        left, right = (round(room.left() + min(time, duration) * scale) for time in times)
        block = QRectF(left, room.top(), right - left - (right - left > 2), room.height())
        painter.fillRect(block, colours[section.label])
        if painter.fontMetrics().horizontalAdvance(letter := section.label[:1]) + 2 <= block.width():
            painter.setPen(text_colour_on(colours[section.label]))
            painter.drawText(block, Qt.AlignmentFlag.AlignCenter, letter)
