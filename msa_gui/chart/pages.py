"""Fitting a chart on paper: as large as one page allows, and on more only when it would be too small."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from PySide6.QtGui import QPainter

from msa_gui.chart import headings
from msa_gui.chart.content import Chart, Piece
from msa_gui.chart.primitives import Band, Text
from msa_gui.chart.rows import Table

MARGIN = 42.0  # points: 15 mm, more than printers need
_FOOTER_ROOM = 16.0
_SCALES = [each / 100 for each in range(120, 69, -5)]  # a section's name is then from 20 to 12 points
_COMPACT_SCALE = 0.9  # for a piece that shares a page, or that no scale fits on one
_PADDING, _MOST_PADDING = 3.0, 11.0  # above and below a section
_PHRASE_ROOM = 170.0  # that a larger scale must leave
_BETWEEN_PIECES = 30.0

Group = list[Band]  # stays on one page if it can


@dataclass(frozen=True)
class Page:
    width: float
    height: float
    bands: list[tuple[float, Band]]  # each below the page's top by so much

    def draw(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for top, band in self.bands:
            band.draw(painter, MARGIN, top)

    def missing(self) -> str:
        marks = (mark for _, band in self.bands for mark in band.marks)
        return "".join(mark.missing() for mark in marks if isinstance(mark, Text))


def _height(bands: Iterable[Band]) -> float:
    return sum(each.height * each.scale for each in bands)


def _joined(groups: Iterable[Group]) -> Group:
    return [band for group in groups for band in group]


class _Flow:
    """Pages being filled."""

    def __init__(self, room: float) -> None:
        self._room, self._used = room, 0.0
        self.pages: list[list[tuple[float, Band]]] = [[]]

    def add(self, groups: Sequence[Group], gap: float = 0.0) -> int:
        """All on one page if they fit on one. Returns the number of the page on which they begin."""
        whole = _joined(groups)
        self._used += gap
        self._make_room(whole if _height(whole) <= self._room else _joined(groups[:2]))
        first = len(self.pages)
        for group in groups:
            self._make_room(group)
            for band in group:
                self._make_room([band])
                self.pages[-1].append((MARGIN + self._used, band))
                self._used += _height([band])
        return first

    def _make_room(self, bands: Group) -> None:
        if self._room - self._used + 1e-6 < _height(bands) <= self._room:
            self.pages.append([])
            self._used = 0.0


def _groups(piece: Piece, width: float, scale: float, padding: float) -> list[Group]:
    table, heading = Table(piece.rows, width / scale), headings.piece_heading(piece, width / scale)
    groups = [heading, *(table.bands(row, padding) for row in piece.rows)]
    return [[replace(band, scale=scale) for band in group] for group in groups]


def _filling(piece: Piece, width: float, room: float) -> list[Group]:
    """What room is left goes between the sections, where a pencil can use it."""

    @cache
    def spare(scale: float) -> float:
        if scale > _SCALES[-1] and Table(piece.rows, width / scale).room < _PHRASE_ROOM:
            return -1
        return room - _height(_joined(_groups(piece, width, scale, _PADDING))) - 0.01

    index = bisect_left(_SCALES, True, key=lambda scale: spare(scale) >= 0)
    if index == len(_SCALES):
        return _groups(piece, width, _COMPACT_SCALE, _PADDING)
    scale = _SCALES[index]
    padding = _PADDING + spare(scale) / scale / (2 * len(piece.rows) or 1)
    return _groups(piece, width, scale, min(padding, _MOST_PADDING))


def _in_set(pieces: Sequence[Piece], width: float, room: float) -> list[list[Group]]:
    """Short pieces that follow each other share a page. Any other fills one."""
    compact = [_groups(each, width, _COMPACT_SCALE, _PADDING) for each in pieces]
    if room == math.inf:
        return compact
    short = {n for n, each in enumerate(compact) if 2 * _height(_joined(each)) + _BETWEEN_PIECES <= room}
    sharing = {n for n in short if {n - 1, n + 1} & short}
    return [compact[n] if n in sharing else _filling(each, width, room) for n, each in enumerate(pieces)]


def _pages(chart: Chart, width: float, room: float, *, endless: bool) -> list[list[tuple[float, Band]]]:
    title, limit = headings.title(chart, width), math.inf if endless else room
    if not chart.is_set:
        flow = _Flow(limit)
        flow.add([title, *_filling(chart.pieces[0], width, room - _height(title))])
        return flow.pages
    pieces = _in_set(chart.pieces, width, limit)
    numbers: list[int] = []
    for _ in range(1 if endless else 2):  # the second time, the list knows the pages
        flow = _Flow(limit)
        flow.add([title, *headings.set_list(chart, numbers, width)])
        numbers = [flow.add(each, _BETWEEN_PIECES) for each in pieces]
    return flow.pages


def lay_out(chart: Chart, width: float, height: float, *, endless: bool = False) -> list[Page]:
    """On paper of that size in points. An `endless` sheet is one page, as long as what is on it."""
    inner = width - 2 * MARGIN
    pages = _pages(chart, inner, height - 2 * MARGIN - _FOOTER_ROOM, endless=endless)
    if endless:
        top, last = pages[0][-1]
        height = top + _height([last]) + _FOOTER_ROOM + MARGIN
    for number, bands in enumerate(pages, 1):
        bands.append((height - MARGIN - 6, headings.footer(chart, number, len(pages), inner)))
    return [Page(width, height, bands) for bands in pages]
