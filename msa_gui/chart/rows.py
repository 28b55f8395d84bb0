"""A section on the chart: its letter and name, its phrases drawn to scale, its bars and its note."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from msa_gui.annotations.bars import count_text
from msa_gui.annotations.text.times import clock_text
from msa_gui.chart.content import ChartPhrase, ChartRow
from msa_gui.chart.primitives import BLACK, DARK_GREY, WHITE, Band, Box, Primitive, TextLine, TextStyle, rule

_LETTER, _NAME = TextStyle(17, bold=True), TextStyle(17, bold=True)
_COUNT, _TIME, _SMALL = TextStyle(14, bold=True), TextStyle(14), TextStyle(10.5, shade=DARK_GREY)
_PHRASE, _PHRASE_NAME, _NOTE = TextStyle(12, bold=True), TextStyle(10), TextStyle(12)
_HEIGHT, _PHRASE_HEIGHT, _GAP, _INSET = 28.0, 22.0, 11.0, 3.5
_UPPER, _LOWER, _MIDDLE = 14.0, 26.5, 19.5  # baselines
_MAX_NAME_WIDTH = 0.3  # of the row; a longer one gets lines of its own
_MIN_BAR_WIDTH, _MIN_NAMED_BAR_WIDTH, _MAX_BAR_WIDTH = 8.0, 17.0, 30.0
_MIN_PHRASES_WIDTH = 170.0
_MAX_LINES = 5  # of one section's phrases, for which the bars get narrower still


class RowStyle(NamedTuple):
    """A section type's greys, far enough apart to survive photocopying."""

    fill: float
    text: float
    tint: float  # of its phrases
    is_round: bool = False


_UNREPEATED = RowStyle(WHITE, BLACK, WHITE)
_TOP_RANK = RowStyle(0.1, WHITE, 0.72)
_LIGHT, _GREY = RowStyle(0.85, BLACK, 0.93), RowStyle(0.45, WHITE, 0.84)
_OTHERS = (_LIGHT, _GREY, *(each._replace(is_round=True) for each in (_UNREPEATED, _LIGHT, _GREY)))


def row_style(row: ChartRow) -> RowStyle:
    if row.rank is None:
        return _UNREPEATED
    return _OTHERS[(row.rank - 1) % len(_OTHERS)] if row.rank else _TOP_RANK


def badge_width(rows: Sequence[ChartRow], height: float) -> float:
    return max(height, _LETTER.widest(each.letter for each in rows) + 9)


def badge(row: ChartRow, width: float, height: float) -> list[Primitive]:
    """The section's letter, in its type's shade and shape."""
    if not row.letter:
        return []
    style = row_style(row)
    box = Box(0, 0, width, height, style.fill, 1.0, radius=height / 2 if style.is_round else 2)
    return [box, replace(_LETTER, shade=style.text).label(row.letter).centred(width / 2, height / 2)]


class RowLayout:
    """Column positions that suit all of `rows` on a page `width` points wide. It lays out each row."""

    def __init__(self, rows: Sequence[ChartRow], width: float) -> None:
        self._width = width
        self._badge = badge_width(rows, _HEIGHT)
        self._name_left = self._badge + _GAP
        self._name_width = max(
            _NAME.widest((each.name for each in rows), _MAX_NAME_WIDTH * width),
            _SMALL.widest(each.occurrence for each in rows),
        )
        self._count_right = width - _TIME.widest(clock_text(each.start) for each in rows) - 1.5 * _GAP
        figures = max(_COUNT.widest(x.count for x in rows), _SMALL.widest(x.bars for x in rows))
        self._left = self._name_left + self._name_width + _GAP
        phrases_width = self._count_right - figures - _GAP - self._left
        self.is_cramped = phrases_width < _MIN_PHRASES_WIDTH
        longest = max((sum(one.length for one in each.phrases) for each in rows), default=1.0)
        has_names = any(one.name for each in rows for one in each.phrases)
        narrowest = _MIN_NAMED_BAR_WIDTH if has_names else _MIN_BAR_WIDTH
        eights = max(phrases_width // (8 * narrowest), math.ceil(longest / 8 / _MAX_LINES))
        self._bars_per_line = max(min(longest, 8 * eights + 1), 1)  # one more for a pickup or a held note
        self._bar_width = min(phrases_width / self._bars_per_line, _MAX_BAR_WIDTH)

    def bands(self, row: ChartRow, padding: float) -> list[Band]:
        style = row_style(row)
        head, above = badge(row, self._badge, _HEIGHT), []
        name = _NAME.label(row.name)
        if name.width <= self._name_width:
            head.append(name.at(self._name_left, _UPPER if row.occurrence else _MIDDLE + 0.5))
            baseline = _LOWER
        else:
            above, head = [Band(4, head), *_NAME.paragraph(row.name, self._name_left, self._width)], []
            baseline = _MIDDLE - 2
        head += [
            _SMALL.label(row.occurrence).at(self._name_left, baseline),
            _COUNT.label(row.count).at(self._count_right, _UPPER if row.bars else _MIDDLE, 1),
            _SMALL.label(row.bars).at(self._count_right, _LOWER, 1),
            _TIME.label(clock_text(row.start)).at(self._width, _UPPER if row.bars else _MIDDLE, 1),
        ]
        first_line, *further = self._phrase_lines(row, style)
        remarks = [row.note, *filter(None, map(self._overflow_text, row.phrases))]
        return [
            Band(padding),
            *above,
            Band(_HEIGHT, head + first_line),
            *(Band(_HEIGHT - 2, [replace(item, y=item.y - 2) for item in line]) for line in further),
            *([Band(3)] if any(remarks) else []),
            *(band for each in remarks for band in _NOTE.paragraph(each, self._name_left, self._width)),
            rule(padding, self._width),
        ]

    def _phrase_lines(self, row: ChartRow, style: RowStyle) -> list[list[Primitive]]:
        """Phrases wrap as words do: one that the line has no room for starts the next."""
        found: list[list[Primitive]] = [[]]
        used = 0.0
        for phrase in row.phrases:
            done = 0.0
            while (rest := phrase.length - done) > 1e-6:
                if used and used + rest > self._bars_per_line + 1e-6:
                    found.append([])
                    used = 0.0
                part = self._next_part(rest)
                found[-1] += self._phrase_part(phrase, done, part, self._left + used * self._bar_width, style)
                used, done = used + part, done + part
        return found

    def _next_part(self, length: float) -> float:
        return length if length <= self._bars_per_line + 1e-6 else self._bars_per_line - 1

    def _phrase_part(
        self, phrase: ChartPhrase, skipped: float, length: float, x: float, style: RowStyle
    ) -> list[Primitive]:
        top, width = (_HEIGHT - _PHRASE_HEIGHT) / 2, length * self._bar_width
        radius = 5 * style.is_round
        items: list[Primitive] = [Box(x, top, width, _PHRASE_HEIGHT, style.tint, 0.9, radius=radius)]
        if phrase.first_bar is not None:
            first = phrase.first_bar + skipped
            items += [
                Box(x + (line - first) * self._bar_width, top + _PHRASE_HEIGHT - 5, 0, 5, line_width=0.6)
                for line in range(math.floor(first + 1e-6) + 1, math.ceil(first + length - 1e-6))
            ]
        if not skipped:
            left = x + _INSET
            for text in self._box_text(phrase):
                items.append(text.at(left, top + 13))
                left += text.width + _INSET
        return items

    def _box_text(self, phrase: ChartPhrase) -> list[TextLine]:
        """Its letter, and then its name or its bars, as far as its box has room."""
        room = self._next_part(phrase.length) * self._bar_width - 1.5 * _INSET
        letter = _PHRASE.label(phrase.letter)
        if not phrase.letter or letter.width > room:
            return []
        count = "" if phrase.first_bar is None else f"({count_text(phrase.length)})"
        choices = filter(None, (f"{phrase.name} {count}".strip(), phrase.name, count))
        more = _PHRASE_NAME.first_fitting(choices, room - letter.width - _INSET)
        return [letter, more] if more else [letter]

    def _overflow_text(self, phrase: ChartPhrase) -> str:
        """The phrase's text that does not fit in its box, to print below the row."""
        inside = self._box_text(phrase)
        is_named = any(each.layout.text().startswith(phrase.name) for each in inside[1:])
        words = "; ".join(filter(None, ("" if is_named else phrase.name, phrase.note)))
        if words or (phrase.letter and not inside):
            return f"Phrase {phrase.letter}, {phrase.position}" + (f": {words}" if words else "")
        return ""
