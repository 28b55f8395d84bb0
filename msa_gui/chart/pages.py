"""Page layout: as large as fits one page, and on more pages only when that would be too small."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from PySide6.QtGui import QPainter

from msa_gui.chart import headings
from msa_gui.chart.chord_rows import ChordRowLayout
from msa_gui.chart.content import Chart, ChartPiece
from msa_gui.chart.primitives import Band, TextLine
from msa_gui.chart.rows import RowLayout

MARGIN = 42.0  # points: 15 mm, more than printers need
_FOOTER_HEIGHT = 16.0
_SCALES = [each / 100 for each in range(120, 69, -5)]  # a section's name is then from 20 to 12 points
_COMPACT_SCALE = 0.9  # for a piece that shares a page, or that no scale fits on one
_PADDING, _MAX_PADDING = 3.0, 11.0  # above and below a section
_PIECE_GAP = 30.0

BandGroup = list[Band]  # stays on one page if it can
_PlacedBands = list[tuple[float, Band]]  # each with its distance from the page's top


@dataclass(frozen=True)
class Page:
    """One laid-out page. Sizes are in points."""

    width: float
    height: float
    bands: _PlacedBands

    def draw(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for top, band in self.bands:
            band.draw(painter, MARGIN, top)

    def missing_glyphs(self) -> str:
        items = (item for _, band in self.bands for item in band.items)
        return "".join(item.missing_glyphs() for item in items if isinstance(item, TextLine))


def _total_height(bands: Iterable[Band]) -> float:
    return sum(each.height * each.scale for each in bands)


def _joined(groups: Iterable[BandGroup]) -> BandGroup:
    return [band for group in groups for band in group]


class _Paginator:
    """Places bands down the page, and starts new pages."""

    def __init__(self, height: float) -> None:
        self._height, self._used = height, 0.0
        self.pages: list[_PlacedBands] = [[]]

    def add(self, groups: Sequence[BandGroup], gap: float = 0.0) -> int:
        """All on one page if they fit on one. Returns the number of the page on which they begin."""
        whole = _joined(groups)
        self._used += gap
        self._break_page_for(whole if _total_height(whole) <= self._height else _joined(groups[:2]))
        first = len(self.pages)
        for group in groups:
            self._break_page_for(group)
            for band in group:
                self._break_page_for([band])
                self.pages[-1].append((MARGIN + self._used, band))
                self._used += _total_height([band])
        return first

    def _break_page_for(self, bands: BandGroup) -> None:
        if self._height - self._used + 1e-6 < _total_height(bands) <= self._height:
            self.pages.append([])
            self._used = 0.0


def _row_layout(piece: ChartPiece, width: float) -> RowLayout | ChordRowLayout:
    return (ChordRowLayout if piece.has_chords else RowLayout)(piece.rows, width)


def _groups(piece: ChartPiece, width: float, scale: float, padding: float) -> list[BandGroup]:
    table, heading = _row_layout(piece, width / scale), headings.piece_heading(piece, width / scale)
    groups = [heading, *(table.bands(row, padding) for row in piece.rows)]
    return [[replace(band, scale=scale) for band in group] for group in groups]


def _fit_to_page(piece: ChartPiece, width: float, height: float) -> list[BandGroup]:
    """At the largest scale that fits. Spare height pads the rows, which leaves space for notes."""

    @cache
    def spare(scale: float) -> float:
        if scale > _SCALES[-1] and _row_layout(piece, width / scale).is_cramped:
            return -1
        return height - _total_height(_joined(_groups(piece, width, scale, _PADDING))) - 0.01

    index = bisect_left(_SCALES, True, key=lambda scale: spare(scale) >= 0)
    if index == len(_SCALES):
        return _groups(piece, width, _COMPACT_SCALE, _PADDING)
    scale = _SCALES[index]
    padding = _PADDING + spare(scale) / scale / (2 * len(piece.rows) or 1)
    return _groups(piece, width, scale, min(padding, _MAX_PADDING))


def _set_groups(pieces: Sequence[ChartPiece], width: float, height: float) -> list[list[BandGroup]]:
    """Short pieces that follow each other share a page. Any other fills one."""
    compact = [_groups(each, width, _COMPACT_SCALE, _PADDING) for each in pieces]
    if height == math.inf:
        return compact
    short = {n for n, each in enumerate(compact) if 2 * _total_height(_joined(each)) + _PIECE_GAP <= height}
    sharing = {n for n in short if {n - 1, n + 1} & short}
    return [compact[n] if n in sharing else _fit_to_page(one, width, height) for n, one in enumerate(pieces)]


def _pages(chart: Chart, width: float, height: float, *, continuous: bool) -> list[_PlacedBands]:
    title, limit = headings.title(chart, width), math.inf if continuous else height
    if not chart.has_pieces:
        paginator = _Paginator(limit)
        paginator.add([title, *_fit_to_page(chart.pieces[0], width, height - _total_height(title))])
        return paginator.pages
    pieces = _set_groups(chart.pieces, width, limit)
    numbers: list[int] = []
    for _ in range(1 if continuous else 2):  # the second time, the list knows the pages
        paginator = _Paginator(limit)
        paginator.add([title, *headings.set_list(chart, numbers, width)])
        numbers = [paginator.add(each, _PIECE_GAP) for each in pieces]
    return paginator.pages


def lay_out(chart: Chart, width: float, height: float, *, continuous: bool = False) -> list[Page]:
    """On paper of that size in points. A `continuous` sheet is one page, as long as its contents."""
    inner = width - 2 * MARGIN
    pages = _pages(chart, inner, height - 2 * MARGIN - _FOOTER_HEIGHT, continuous=continuous)
    if continuous:
        top, last = pages[0][-1]
        height = top + _total_height([last]) + _FOOTER_HEIGHT + MARGIN
    for number, bands in enumerate(pages, 1):
        bands.append((height - MARGIN - 6, headings.footer(chart, number, len(pages), inner)))
    return [Page(width, height, bands) for bands in pages]
