"""A section on a chart with chords: its letter and name, and beside them its bars, four to a line."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.chart.chord_content import ChartBar, ChartChord, ChartLine
from msa_gui.chart.content import ChartRow
from msa_gui.chart.primitives import BLACK, DARK_GREY, Band, Box, Primitive, TextLine, TextStyle, rule
from msa_gui.chart.rows import badge, badge_width

CHORD_SIZE = 18.0  # points, before the page is scaled
_CHORD, _DOUBTFUL = TextStyle(CHORD_SIZE, bold=True), TextStyle(CHORD_SIZE, shade=DARK_GREY)
_NAME, _SMALL, _NOTE = TextStyle(15, bold=True), TextStyle(10, shade=DARK_GREY), TextStyle(12)
_WORDS, _DETAIL, _TIMES = TextStyle(14, bold=True), TextStyle(14), TextStyle(15, bold=True)
_CAPTION, _KEY, _NUMBER = TextStyle(10), TextStyle(11, bold=True), TextStyle(8.5, shade=DARK_GREY)
_HEIGHT, _BASELINE, _CAPTION_HEIGHT, _GAP = 25.0, 19.0, 12.0, 7.0
_INSET, _SIGN_WIDTH, _BEAT_WIDTH = 4.0, 6.0, 5.0  # the room at a bar line, for a repeat sign, and for a dot
_RAISED_SIZE, _RAISED_BY, _BASS_SIZE = 0.72, 0.25, 0.85  # of the chord's size
_MAX_NAME_WIDTH = 0.22  # of the row; a longer one gets lines of its own
_MIN_BARS_WIDTH, _AMPLE_BARS_WIDTH = 280.0, 350.0
_FITTING_SHARE = 0.9  # of the bars should fit their columns
_MAX_PICKUP_WIDTH = 0.2  # of the line
_OUTLINE = 0.65


class ChordRowLayout:
    """Column positions that suit all of `rows` on a page `width` points wide. It lays out each row."""

    def __init__(self, rows: Sequence[ChartRow], width: float) -> None:
        lines = [line for row in rows for line in row.lines]
        self._width, self._badge = width, badge_width(rows, _HEIGHT)
        self._name_left = self._badge + _GAP
        self._name_width = max(
            _NAME.widest((each.name for each in rows), _MAX_NAME_WIDTH * width),
            _SMALL.widest(map(_figures, rows)),
        )
        numbers = _NUMBER.widest(each.number for each in lines)
        self._left = self._name_left + self._name_width + _GAP + numbers + 3
        self._bars_width = width - self._left - _TIMES.widest(_times(each) for each in lines)
        needs = sorted(_bar_width(bar) * line.columns for line in lines for bar in line.bars)
        usual = needs[int(_FITTING_SHARE * len(needs))]
        self.is_cramped = self._bars_width < min(max(usual, _MIN_BARS_WIDTH), _AMPLE_BARS_WIDTH)

    def bands(self, row: ChartRow, padding: float) -> list[Band]:
        head, above = badge(row, self._badge, _HEIGHT), []
        if (name := _NAME.label(row.name)).width <= self._name_width:
            head += [name.at(self._name_left, 12), _SMALL.label(_figures(row)).at(self._name_left, 24)]
        else:
            above = [Band(3, head), *_NAME.paragraph(row.name, self._name_left, self._width), Band(4)]
            head = [_SMALL.label(_figures(row)).at(self._name_left, 10)]
        body: list[Band] = []
        remarks = [row.note]
        for line in row.lines:
            edges = self._edges(line)
            captions = self._captions(line, edges)
            top = _CAPTION_HEIGHT * bool(captions)
            items = [replace(each, y=each.y + top) for each in head + self._line(line, edges)]
            body.append(Band(top + _HEIGHT, items + list(captions)))
            head = []
        for each in row.phrases:
            if words := "; ".join(filter(None, (each.name, each.note))):
                remarks.append(f"Phrase {each.letter}, {each.position}: {words}")
        return [
            Band(padding),
            *above,
            *(body or [Band(_HEIGHT, head)]),
            *([Band(3)] if any(remarks) else []),
            *(band for each in remarks for band in _NOTE.paragraph(each, self._name_left, self._width)),
            rule(padding, self._width, 0.7, DARK_GREY),
        ]

    def _edges(self, line: ChartLine) -> list[float]:
        """Of its bars. They are equally wide, unless one needs room that the others can spare."""
        needs = [_bar_width(bar) for bar in line.bars]
        pickup = [min(max(needs.pop(0), 36), _MAX_PICKUP_WIDTH * self._bars_width)] if line.has_pickup else []
        if needs:
            needs[0] += _SIGN_WIDTH * line.opens_repeat
            needs[-1] += _SIGN_WIDTH * (line.times > 1)
        column = (self._bars_width - sum(pickup)) / line.columns
        others = [column] if line.reference else []  # for its words
        others += [0.0] * (line.columns - len(needs) - len(others))
        widths = pickup + _shares([column] * line.columns, needs + others, len(needs))[: len(needs)]
        indent = 0.0
        if line.reference:
            words = sum(each.width for each in _reference_words(*line.reference)) + 2 * _INSET
            indent = min(math.ceil(words / column) * column, self._bars_width - sum(widths))
        return list(accumulate(widths, initial=self._left + indent))

    def _captions(self, line: ChartLine, edges: list[float]) -> list[TextLine]:
        """Each above its bar, or after the one before, and never off the page."""
        wanted = [(self._left, _KEY, line.heading)]
        for left, bar in zip(edges, line.bars, strict=False):
            phrase = f"{one_line(bar.phrase.label)} {bar.phrase_length}" if bar.phrase else ""
            wanted += [(left, _CAPTION, phrase), (left, _CAPTION, bar.caption), (left, _KEY, bar.key)]
        found: list[TextLine] = []
        for left, style, text in wanted:
            if text:
                free = found[-1].x + found[-1].width + _GAP if found else 0
                found.append(style.label(text).at(max(left + 1, free), _CAPTION_HEIGHT - 2.5))
        right = self._width + _GAP
        for index in reversed(range(len(found))):
            right = min(found[index].x, right - _GAP - found[index].width)
            found[index] = replace(found[index], x=right)
        return found

    def _line(self, line: ChartLine, edges: list[float]) -> list[Primitive]:
        items: list[Primitive] = [_NUMBER.label(line.number).at(self._left - 3, 8, 1)]
        if line.reference:
            items += _reference(*line.reference, self._left, edges[0])
        if line.bars:
            items.append(Box(edges[0], 0, edges[-1] - edges[0], _HEIGHT, line_width=0.4, shade=_OUTLINE))
            items += [Box(x, 0, 0, _HEIGHT, line_width=1) for x in edges]
        for index, bar in enumerate(line.bars):
            left, right = edges[index : index + 2]
            if line.opens_repeat and index == line.has_pickup:
                items += _repeat_sign(left, 1)
                left += _SIGN_WIDTH
            if line.times > 1 and index == len(line.bars) - 1:
                items += [*_repeat_sign(right, -1), _TIMES.label(_times(line)).at(right, _BASELINE - 1)]
                right -= _SIGN_WIDTH
            items += _bar(bar, left + _INSET, right)
        return items


def _figures(row: ChartRow) -> str:
    return " · ".join(filter(None, (row.occurrence.partition(" ")[0], row.count, clock_text(row.start))))


def _times(line: ChartLine) -> str:
    return f" \u00d7{line.times}" * (line.times > 1)


def _shares(ideal: list[float], needs: list[float], keep: int | None = None) -> list[float]:
    """Widths that add up as `ideal` does. What one lacks, the others give, those from `keep` on first."""
    if sum(needs) >= sum(ideal):
        return [each * sum(ideal) / sum(needs) for each in needs]
    widths = [max(pair) for pair in zip(ideal, needs, strict=True)]
    for givers in (range(len(widths))[keep:], range(len(widths))):
        if spare := sum(widths[n] - needs[n] for n in givers):
            given = min((sum(widths) - sum(ideal)) / spare, 1)
            for n in givers:
                widths[n] -= given * (widths[n] - needs[n])
    return widths


def _symbol(chord: ChartChord, x: float = 0.0, size: float = 1.0) -> list[TextLine]:
    """In its parts. A doubtful one is light, and has a question mark."""
    style, (head, extension, bass) = _DOUBTFUL if chord.doubtful else _CHORD, chord.symbol
    parts = (head, 1, 0), (extension, _RAISED_SIZE, _RAISED_BY), (bass, _BASS_SIZE, 0)
    found = []
    for text, part_size, rise in (*parts, ("?" * chord.doubtful, _RAISED_SIZE, 0)):
        if text:
            part = style.label(text).scaled(size * part_size)
            found.append(part.at(x, _BASELINE - rise * size * style.size))
            x += part.width
    return found


def _chord_width(chord: ChartChord) -> float:
    return sum(each.width for each in _symbol(chord)) + _BEAT_WIDTH * (chord.beats - 1) + 1.5 * _INSET


def _bar_width(bar: ChartBar) -> float:
    return sum(map(_chord_width, bar.chords)) + _INSET


def _bar(bar: ChartBar, left: float, right: float) -> list[Primitive]:
    """Each chord at its beat, and a dot for each further beat that it is held."""
    width, chords = right - left, bar.chords
    needs, beats = [_chord_width(each) for each in chords], sum(each.beats for each in chords)
    size = min(width / sum(needs), 1)
    items: list[Primitive] = []
    for chord, share in zip(chords, _shares([width * x.beats / beats for x in chords], needs), strict=True):
        parts = _symbol(chord, left, size)
        free = parts[-1].x + parts[-1].width
        first = max(free + min((left + share - free) / chord.beats, _GAP), left + share / chord.beats + 2)
        step = (left + share - first) / max(chord.beats - 1, 1)
        items += [*parts, *(_dot(first + n * step, _BASELINE - 5, 1.1) for n in range(chord.beats - 1))]
        left += share
    return items


def _dot(x: float, y: float, radius: float) -> Box:
    return Box(x - radius, y - radius, 2 * radius, 2 * radius, BLACK, 0.1, radius=radius)


def _repeat_sign(x: float, side: int) -> list[Primitive]:
    dots = (_dot(x + 5.5 * side, _HEIGHT / 2 + offset, 1.6) for offset in (-3.8, 3.8))
    return [Box(x + 0.8 * side, 0, 0, _HEIGHT, line_width=2.8), *dots]


def _reference_words(words: str, detail: str) -> tuple[TextLine, TextLine]:
    joint = " " if detail.startswith("for") else ", "
    return _WORDS.label(words), _DETAIL.label(detail and joint + detail)


def _reference(words: str, detail: str, left: float, right: float) -> list[Primitive]:
    """On one line if there is room, and else on two."""
    room, left = right - left - 2 * _INSET, left + _INSET
    first, second = _reference_words(words, detail)
    if first.width + second.width <= room + 1e-6:
        return [first.at(left, _BASELINE - 1.5), second.at(left + first.width, _BASELINE - 1.5)]
    lines = (first, 10.5), (_DETAIL.label(detail), 23)
    return [each.scaled(min(room / each.width, 0.85)).at(left, y) for each, y in lines if each.width]
