"""The text of a section's lines of chords, without Qt."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from msa_gui.annotations import bars
from msa_gui.annotations.chords.lead_sheet import (
    BackReference,
    Passage,
    SheetPiece,
    SheetSection,
    line_length,
    passages,
    written_after,
)
from msa_gui.annotations.chords.sheet_bars import SheetBar
from msa_gui.annotations.chords.symbols import ChordStyle, Symbol
from msa_gui.annotations.model import Beats, Segment
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name, ordinal, plural


class ChartChord(NamedTuple):
    """A chord as it is printed."""

    symbol: Symbol
    beats: int  # 1 for each of the chords that share a bar equally
    doubtful: bool


@dataclass(frozen=True)
class ChartBar:
    """A bar's chords, and the words above it."""

    chords: tuple[ChartChord, ...]
    caption: str  # "2 beats", "3rd bar"
    key: str  # where it changes
    phrase: Segment | None  # that begins here
    phrase_length: str  # "(4)"


@dataclass(frozen=True)
class ChartLine:
    """A line of bars. With a `reference`, they follow its words."""

    bars: tuple[ChartBar, ...]
    columns: int
    number: str = ""  # of its first bar
    has_pickup: bool = False  # before the columns
    opens_repeat: bool = False
    times: int = 1  # of the repeat that it closes
    reference: tuple[str, str] | None = None  # "As 1st time" and "for 6 bars, then"
    heading: str = ""  # what changes as it begins: tempo, metre or key


class ChordLines:
    """Writes the sections of one piece."""

    def __init__(self, piece: SheetPiece, style: ChordStyle, beats: Beats | None) -> None:
        self._style, self._beats, self._piece = style, beats, piece

    def of(self, section: SheetSection, *changes: str) -> tuple[ChartLine, ...]:
        """`changes` are announced above the first."""
        if section.reference:
            beside, below = written_after(section.reference, section.bars)
            lines = [self._reference_line(section, section.reference, beside)]
        else:
            lines, below = [], passages(section.bars)
        lines += [line for each in below for line in self._passage_lines(section, each)]
        if (pickup := section.pickup) and pickup.has_chords:
            bar = replace(self._bar(section, pickup), caption=bars.PICKUP)
            if lines:
                lines[0] = replace(lines[0], bars=(bar, *lines[0].bars), has_pickup=True, number="")
            else:
                lines.append(ChartLine((bar,), line_length((pickup,))))
        if lines:
            lines[0] = replace(lines[0], heading=" · ".join(filter(None, (*changes, lines[0].heading))))
        return tuple(lines)

    def _passage_lines(self, section: SheetSection, passage: Passage) -> list[ChartLine]:
        columns, last = line_length(section.bars), len(passage.lines) - 1
        return [
            ChartLine(
                tuple(self._bar(section, each) for each in line),
                columns,
                str(line[0].number or ""),
                opens_repeat=passage.times > 1 and not index,
                times=passage.times if index == last else 1,
            )
            for index, line in enumerate(passage.lines)
        ]

    def _reference_line(self, section: SheetSection, taken: BackReference, beside: list[int]) -> ChartLine:
        has_ending, first = taken.length < len(section.bars), section.bars[0]
        extent = f"for {taken.length} bars" if has_ending else f"first {taken.length} bars only"
        link = "but" if taken.changes else "then" * has_ending
        source = one_line(self._piece.reference_text(section.segment, taken, display_name))
        words = source, ", ".join(filter(None, (extent * (not taken.is_whole), link)))
        shown = []
        for index in beside:
            place = f"{ordinal(index + 1)} bar" if taken.changes else ""
            shown.append(self._bar(section, section.bars[index], place))
        key = "" if 0 in beside else self._key(first)
        number, columns = str(first.number or ""), line_length(section.bars)
        return ChartLine(tuple(shown), columns, number, reference=words, heading=key)

    def _bar(self, section: SheetSection, bar: SheetBar, place: str = "") -> ChartBar:
        is_even = len({each.beats for each in bar.chords}) == 1
        chords = tuple(
            ChartChord(self._style.symbol(each.label, bar.key), 1 if is_even else each.beats, each.doubtful)
            for each in bar.chords
        )
        odd = plural(bar.beats, "beat") * (bar.beats != section.metre) if bar.beats else clock_text(bar.start)
        count = bar.phrase and bars.bars_between(self._beats, bar.phrase.start, bar.phrase.end)
        length = f"({bars.count_text(count)})" if count else ""
        return ChartBar(chords, ", ".join(filter(None, (place, odd))), self._key(bar), bar.phrase, length)

    def _key(self, bar: SheetBar) -> str:
        key = self._piece.key_changes.get(bar.start)
        return f"Key: {self._style.key_text(key)}" if key else ""


def key_line(piece: SheetPiece, style: ChordStyle) -> str:
    """For the heading: the first key, the capo and the transposition."""
    key = style.key_text(piece.key)
    moved = f"transposed {style.transpose:+}".replace("-", "\u2212") * bool(style.transpose)
    text = ", ".join(filter(None, (f"Key: {key}" if key else f"capo {style.capo}" * bool(style.capo), moved)))
    return text[:1].upper() + text[1:]
