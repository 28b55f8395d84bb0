"""What stands around the sections: the title, the whole form at a glance, a set list and the footer."""

from collections.abc import Sequence

from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.chart.content import Chart, Piece
from msa_gui.chart.primitives import QUIET, Band, Box, Mark, Style, first_fitting, label, lines, paragraph
from msa_gui.chart.rows import look_of

_TITLE, _LONG_TITLE, _PIECE = Style(28, bold=True), Style(20, bold=True), Style(22, bold=True)
_ARTIST, _FACTS, _NOTE = Style(16), Style(14), Style(12)
_LISTED, _LISTED_FACTS, _FOOTER = Style(13, bold=True), Style(12), Style(8.5, shade=QUIET)
_STRIP_HEIGHT = 22.0


def title(chart: Chart, width: float) -> list[Band]:
    style = _TITLE if len(lines(chart.title, _TITLE, width)) == 1 else _LONG_TITLE
    return paragraph(chart.title, style, 0, width) + paragraph(chart.artist, _ARTIST, 0, width)


def piece_heading(piece: Piece, width: float) -> list[Band]:
    extent = f"from {clock_text(piece.start)} · {piece.extent} long" if piece.name else piece.extent
    return [
        *paragraph(piece.name, _PIECE, 0, width),
        *_facts(piece.pulse, extent, width),
        *paragraph(piece.note, _NOTE, 0, width),
        Band(5),
        _strip(piece, width),
        Band(9, [Box(0, 9, width, 0, edge=0.4, shade=0.6)]),
    ]


def _facts(left: str, right: str, width: float) -> list[Band]:
    first, second = label(left, Style(_FACTS.size, bold=True)), label(right, _FACTS)
    if first.width + second.width + 15 > width:
        return [Band(22, [first.at(0, 17)]), Band(18, [second.at(0, 13)])]
    return [Band(22, [first.at(0, 17), second.at(width, 17, 1)])]


def _strip(piece: Piece, width: float) -> Band:
    """The sections side by side, each as wide as it is long."""
    if not piece.rows:
        return Band(0)
    start = piece.rows[0].start
    scale = width / max(piece.rows[-1].end - start, 1e-3)
    marks: list[Mark] = []
    for row in piece.rows:
        look, left, room = look_of(row), (row.start - start) * scale, (row.end - row.start) * scale
        marks.append(Box(left, 0, room, _STRIP_HEIGHT, look.fill, 0.9, radius=7 if look.is_round else 0))
        letters = (label(row.letter, Style(size, bold=True, shade=look.ink)) for size in (13, 9))
        if fitting := next((each for each in letters if each.width + 2 <= room), None):
            marks.append(fitting.centred(left + room / 2, _STRIP_HEIGHT / 2))
    return Band(_STRIP_HEIGHT, marks)


def set_list(chart: Chart, pages: Sequence[int], width: float) -> list[list[Band]]:
    """A heading, and then each piece. `pages` are those on which they begin, if that is known."""
    count = plural(len(chart.pieces), "piece")
    heading = [*_facts(count, clock_text(chart.duration), width), Band(6, [Box(0, 6, width, 0, edge=0.9)])]
    time_right = label(clock_text(chart.duration), _LISTED_FACTS).width
    pulse_left = width - 56 - max(label(each.pulse, _LISTED_FACTS).width for each in chart.pieces)
    entries = [heading]
    for index, piece in enumerate(chart.pieces):
        figures: list[Mark] = [
            label(clock_text(piece.start), _LISTED_FACTS).at(time_right, 16.5, 1),
            label(piece.pulse, _LISTED_FACTS).at(pulse_left, 16.5),
            label(f"page {pages[index]}" if pages else "", _LISTED_FACTS).at(width, 16.5, 1),
        ]
        name = paragraph(piece.name, _LISTED, time_right + 14, pulse_left - 10)
        entries.append([Band(4, figures), *name, Band(3, [Box(0, 3, width, 0, edge=0.4, shade=0.6)])])
    return entries


def footer(chart: Chart, number: int, total: int, width: float) -> Band:
    """The first page has a key, and the others the title, in case they come loose."""
    page = label(f"page {number} of {total}" * (total > 1), _FOOTER)
    words = first_fitting([_key(chart) if number == 1 else chart.title], _FOOTER, width - page.width - 15)
    return Band(10, [page.at(width, 9, 1), *([words.at(0, 9)] if words else [])])


def _key(chart: Chart) -> str:
    rows = [row for piece in chart.pieces for row in piece.rows]
    phrases = [phrase for row in rows for phrase in row.phrases]
    has_bars = any(each.first_bar is not None for each in phrases)
    parts = (
        "Same letter: a repeat" * any(row.turn for row in rows),
        f"Small letters: phrases{' (and their bars)' * has_bars}" * any(each.letter for each in phrases),
        "Ticks: bar lines" * has_bars,
    )
    return "   ·   ".join(filter(None, parts))
