"""A section on the chart: its letter and name, its phrases drawn to scale, its bars and its note."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from msa_gui.annotations.bars import count_text
from msa_gui.annotations.text.times import clock_text
from msa_gui.chart.content import Phrase, Row
from msa_gui.chart.primitives import (
    BLACK,
    QUIET,
    WHITE,
    Band,
    Box,
    Mark,
    Style,
    Text,
    first_fitting,
    label,
    paragraph,
)

_LETTER, _NAME = Style(17, bold=True), Style(17, bold=True)
_COUNT, _TIME, _SMALL = Style(14, bold=True), Style(14), Style(10.5, shade=QUIET)
_PHRASE, _PHRASE_NAME, _NOTE = Style(12, bold=True), Style(10), Style(12)
_HEIGHT, _PHRASE_HEIGHT, _GAP, _INSET = 28.0, 22.0, 11.0, 3.5
_UPPER, _LOWER, _ALONE = 14.0, 26.5, 19.5  # baselines
_WIDEST_NAME = 0.3  # of the row; a longer one gets lines of its own
_NARROWEST_BAR, _NARROWEST_NAMED_BAR, _WIDEST_BAR = 8.0, 17.0, 30.0
_MOST_LINES = 5  # of one section's phrases, for which the bars get narrower still


class Look(NamedTuple):
    """Shades far enough apart to survive a photocopier."""

    fill: float
    ink: float
    tint: float  # of its phrases
    is_round: bool = False


_ONCE = Look(WHITE, BLACK, WHITE)
_FOREMOST = Look(0.1, WHITE, 0.72)
_LIGHT, _GREY = Look(0.85, BLACK, 0.93), Look(0.45, WHITE, 0.84)
_OTHERS = (_LIGHT, _GREY, *(each._replace(is_round=True) for each in (_ONCE, _LIGHT, _GREY)))


def look_of(row: Row) -> Look:
    if row.rank is None:
        return _ONCE
    return _OTHERS[(row.rank - 1) % len(_OTHERS)] if row.rank else _FOREMOST


class Table:
    """The columns that suit all of `rows`, on a page `width` wide."""

    def __init__(self, rows: Sequence[Row], width: float) -> None:
        def widest(texts: Iterator[str], style: Style, limit: float = width) -> float:
            widths = (label(each, style).width for each in set(texts))
            return max((each for each in widths if each <= limit), default=0.0)

        self._width = width
        self._badge = max(_HEIGHT, widest((each.letter for each in rows), _LETTER) + 9)
        self._name_left = self._badge + _GAP
        self._name_width = max(
            widest((each.name for each in rows), _NAME, _WIDEST_NAME * width),
            widest((each.turn for each in rows), _SMALL),
        )
        self._count_right = width - widest((clock_text(each.start) for each in rows), _TIME) - 1.5 * _GAP
        figures = max(widest((x.count for x in rows), _COUNT), widest((x.bars for x in rows), _SMALL))
        self._left = self._name_left + self._name_width + _GAP
        self.room = self._count_right - figures - _GAP - self._left  # for the phrases
        longest = max((sum(one.length for one in each.phrases) for each in rows), default=1.0)
        has_names = any(one.name for each in rows for one in each.phrases)
        narrowest = _NARROWEST_NAMED_BAR if has_names else _NARROWEST_BAR
        eights = max(self.room // (8 * narrowest), math.ceil(longest / 8 / _MOST_LINES))
        self._in_line = max(min(longest, 8 * eights + 1), 1)  # a bar more, for a pickup or a long last note
        self._bar = min(self.room / self._in_line, _WIDEST_BAR)

    def bands(self, row: Row, padding: float) -> list[Band]:
        look = look_of(row)
        head, above = self._letter(row, look), []
        name = label(row.name, _NAME)
        if name.width <= self._name_width:
            head.append(name.at(self._name_left, _UPPER if row.turn else _ALONE + 0.5))
            turn_baseline = _LOWER
        else:
            above, head = [Band(4, head), *paragraph(row.name, _NAME, self._name_left, self._width)], []
            turn_baseline = _ALONE - 2
        head += [
            label(row.turn, _SMALL).at(self._name_left, turn_baseline),
            label(row.count, _COUNT).at(self._count_right, _UPPER if row.bars else _ALONE, 1),
            label(row.bars, _SMALL).at(self._count_right, _LOWER, 1),
            label(clock_text(row.start), _TIME).at(self._width, _UPPER if row.bars else _ALONE, 1),
        ]
        first_line, *further = self._phrase_lines(row, look)
        remarks = [row.note, *filter(None, map(self._remark, row.phrases))]
        return [
            Band(padding),
            *above,
            Band(_HEIGHT, head + first_line),
            *(Band(_HEIGHT - 2, [replace(mark, y=mark.y - 2) for mark in line]) for line in further),
            *([Band(3)] if any(remarks) else []),
            *(band for each in remarks for band in paragraph(each, _NOTE, self._name_left, self._width)),
            Band(padding, [Box(0, padding, self._width, 0, edge=0.4, shade=0.6)]),
        ]

    def _letter(self, row: Row, look: Look) -> list[Mark]:
        if not row.letter:
            return []
        box = Box(0, 0, self._badge, _HEIGHT, look.fill, 1.0, radius=_HEIGHT / 2 if look.is_round else 2)
        letter = label(row.letter, replace(_LETTER, shade=look.ink))
        return [box, letter.centred(self._badge / 2, _HEIGHT / 2)]

    def _phrase_lines(self, row: Row, look: Look) -> list[list[Mark]]:
        """Phrases wrap as words do: one that the line has no room for starts the next."""
        found: list[list[Mark]] = [[]]
        used = 0.0
        for phrase in row.phrases:
            done = 0.0
            while (rest := phrase.length - done) > 1e-6:
                if used and used + rest > self._in_line + 1e-6:
                    found.append([])
                    used = 0.0
                part = self._next_part(rest)
                found[-1] += self._phrase_part(phrase, done, part, self._left + used * self._bar, look)
                used, done = used + part, done + part
        return found

    def _next_part(self, length: float) -> float:
        return length if length <= self._in_line + 1e-6 else self._in_line - 1

    def _phrase_part(self, phrase: Phrase, skipped: float, length: float, x: float, look: Look) -> list[Mark]:
        top, width = (_HEIGHT - _PHRASE_HEIGHT) / 2, length * self._bar
        marks: list[Mark] = [Box(x, top, width, _PHRASE_HEIGHT, look.tint, 0.9, radius=5 * look.is_round)]
        if phrase.first_bar is not None:
            first = phrase.first_bar + skipped
            marks += [
                Box(x + (line - first) * self._bar, top + _PHRASE_HEIGHT - 5, 0, 5, edge=0.6)
                for line in range(math.floor(first + 1e-6) + 1, math.ceil(first + length - 1e-6))
            ]
        if not skipped:
            left = x + _INSET
            for text in self._inside(phrase):
                marks.append(text.at(left, top + 13))
                left += text.width + _INSET
        return marks

    def _inside(self, phrase: Phrase) -> list[Text]:
        """Its letter, and then its name or its bars, as far as its box has room."""
        room = self._next_part(phrase.length) * self._bar - 1.5 * _INSET
        letter = label(phrase.letter, _PHRASE)
        if not phrase.letter or letter.width > room:
            return []
        count = "" if phrase.first_bar is None else f"({count_text(phrase.length)})"
        choices = filter(None, (f"{phrase.name} {count}".strip(), phrase.name, count))
        more = first_fitting(choices, _PHRASE_NAME, room - letter.width - _INSET)
        return [letter, more] if more else [letter]

    def _remark(self, phrase: Phrase) -> str:
        """What its box has no room for."""
        inside = self._inside(phrase)
        is_named = any(each.layout.text().startswith(phrase.name) for each in inside[1:])
        words = "; ".join(filter(None, ("" if is_named else phrase.name, phrase.note)))
        if words or (phrase.letter and not inside):
            return f"Phrase {phrase.letter}, {phrase.place}" + (f": {words}" if words else "")
        return ""
