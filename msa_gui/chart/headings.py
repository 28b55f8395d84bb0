"""A chart's title, overview strip, set list and footer."""

from collections.abc import Sequence

from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.chart.content import Chart, ChartPiece
from msa_gui.chart.primitives import BLACK, DARK_GREY, Band, Box, Primitive, TextStyle, rule
from msa_gui.chart.rows import row_style

_TITLE, _LONG_TITLE, _PIECE = TextStyle(28, bold=True), TextStyle(20, bold=True), TextStyle(22, bold=True)
_ARTIST, _DETAILS, _BOLD, _NOTE = TextStyle(16), TextStyle(14), TextStyle(14, bold=True), TextStyle(12)
_LISTED, _LISTED_DETAILS, _FOOTER = TextStyle(13, bold=True), TextStyle(12), TextStyle(8.5, shade=DARK_GREY)
_OVERVIEW_HEIGHT = 22.0


def title(chart: Chart, width: float) -> list[Band]:
    style = _TITLE if len(_TITLE.lines(chart.title, width)) == 1 else _LONG_TITLE
    return style.paragraph(chart.title, 0, width) + _ARTIST.paragraph(chart.artist, 0, width)


def piece_heading(piece: ChartPiece, width: float) -> list[Band]:
    extent = f"from {clock_text(piece.start)} · {piece.extent} long" if piece.name else piece.extent
    return [
        *_PIECE.paragraph(piece.name, 0, width),
        *_details(piece.key_text, piece.tempo_text, extent, width),
        *_NOTE.paragraph(piece.note, 0, width),
        Band(5),
        _overview(piece, width),
        rule(9, width),
    ]


def _details(key: str, tempo: str, extent: str, width: float) -> list[Band]:
    """On one line if they fit, and else the key on its own."""
    first, second = _BOLD.label(f"{key} · {tempo}" if key else tempo), _DETAILS.label(extent)
    if key and first.width + second.width + 15 > width:
        return [Band(4), *_BOLD.paragraph(key, 0, width), Band(-4), *_details("", tempo, extent, width)]
    if first.width + second.width + 15 > width:
        return [Band(22, [first.at(0, 17)]), Band(18, [second.at(0, 13)])]
    return [Band(22, [first.at(0, 17), second.at(width, 17, 1)])]


def _overview(piece: ChartPiece, width: float) -> Band:
    """The sections side by side, each as wide as it is long."""
    if not piece.rows:
        return Band(0)
    start = piece.rows[0].start
    scale = width / max(piece.rows[-1].end - start, 1e-3)
    items: list[Primitive] = []
    for row in piece.rows:
        style, left, box_width = row_style(row), (row.start - start) * scale, (row.end - row.start) * scale
        radius = 7 if style.is_round else 0
        items.append(Box(left, 0, box_width, _OVERVIEW_HEIGHT, style.fill, 0.9, radius=radius))
        letters = (TextStyle(size, bold=True, shade=style.text).label(row.letter) for size in (13, 9))
        if fitting := next((each for each in letters if each.width + 2 <= box_width), None):
            items.append(fitting.centred(left + box_width / 2, _OVERVIEW_HEIGHT / 2))
    return Band(_OVERVIEW_HEIGHT, items)


def set_list(chart: Chart, pages: Sequence[int], width: float) -> list[list[Band]]:
    """A heading, and then each piece. `pages` are those on which they begin, if that is known."""
    count = plural(len(chart.pieces), "piece")
    heading = [*_details("", count, clock_text(chart.duration), width), rule(6, width, 0.9, BLACK)]
    time_right = _LISTED_DETAILS.label(clock_text(chart.duration)).width
    tempo_left = width - 56 - max(_LISTED_DETAILS.label(each.tempo_text).width for each in chart.pieces)
    entries = [heading]
    for index, piece in enumerate(chart.pieces):
        figures: list[Primitive] = [
            _LISTED_DETAILS.label(clock_text(piece.start)).at(time_right, 16.5, 1),
            _LISTED_DETAILS.label(piece.tempo_text).at(tempo_left, 16.5),
            _LISTED_DETAILS.label(f"page {pages[index]}" if pages else "").at(width, 16.5, 1),
        ]
        name = _LISTED.paragraph(piece.name, time_right + 14, tempo_left - 10)
        entries.append([Band(4, figures), *name, rule(3, width)])
    return entries


def footer(chart: Chart, number: int, total: int, width: float) -> Band:
    """The first page has a legend, and the others repeat the title."""
    page = _FOOTER.label(f"page {number} of {total}" * (total > 1))
    words = _FOOTER.first_fitting(_legends(chart) if number == 1 else [chart.title], width - page.width - 15)
    return Band(10, [page.at(width, 9, 1), *([words.at(0, 9)] if words else [])])


def _legends(chart: Chart) -> list[str]:
    """The whole legend, and then ever shorter ones."""
    rows = [row for piece in chart.pieces for row in piece.rows]
    phrases = [phrase for row in rows for phrase in row.phrases]
    has_bars = any(each.first_bar is not None for each in phrases)
    has_ticks = has_bars and not all(piece.has_chords for piece in chart.pieces)
    bars = [bar for row in rows for line in row.lines for bar in line.bars]
    parts = (
        "Same letter: a repeat" * any(row.occurrence for row in rows),
        f"Small letters: phrases{' (and their bars)' * has_bars}" * any(each.letter for each in phrases),
        "Ticks: bar lines" * has_ticks,
        "Dot: one more beat" * any(x.beats > 1 for bar in bars for x in bar.chords),
        "Light, with ?: a doubtful chord" * any(each.doubtful for bar in bars for each in bar.chords),
    )
    return ["   ·   ".join(filter(None, parts[first:])) for first in range(len(parts))]
