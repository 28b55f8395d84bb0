"""ChordPro: a grid of chords for each section, to which lyrics can be added."""

from collections.abc import Iterator

from msa_gui.annotations.chords.lead_sheet import (
    Passage,
    SheetPiece,
    SheetSection,
    lead_sheet,
    line_length,
    passages,
    time_signature,
)
from msa_gui.annotations.chords.notes import note_name
from msa_gui.annotations.chords.sheet_bars import SheetBar
from msa_gui.annotations.chords.symbols import ChordStyle, without_signs
from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import ZERO_WIDTH, one_line, printable

# It has no escapes for these that every reader knows, so they become their full-width forms.
_SYNTAX = str.maketrans("{}[]<>", "\uff5b\uff5d\uff3b\uff3d\uff1c\uff1e")


def write(annotation: Annotation) -> bytes:
    songs = ("\n".join(_song(piece, annotation)) + "\n" for piece in lead_sheet(annotation))
    return "\n{new_song}\n".join(songs).encode()


def _directive(name: str, value: str) -> list[str]:
    text = one_line(value).translate(_SYNTAX).replace("\\", "\\" + ZERO_WIDTH)  # or \u0041 is an A
    return [f"{{{name}: {text}}}"] if text else []


def _comments(text: str) -> list[str]:
    return [each for line in printable(text).split("\n") for each in _directive("comment_italic", line)]


def _key(key: str, style: ChordStyle) -> list[str]:
    """With a capo, ChordPro's key is that of the shapes."""
    written = style.written_key(key)
    return _directive("key", note_name(written.tonic) + "m" * written.minor) if written else []


def _song(piece: SheetPiece, annotation: Annotation) -> Iterator[str]:
    style = annotation.chord_style
    yield from _directive("title", piece.span.text or annotation.title)
    yield from _directive("album", annotation.title if piece.span.text else "")
    yield from _directive("artist", annotation.artist)
    yield from _key(piece.key, style)
    yield from _directive("capo", str(style.capo or ""))
    yield from _directive("time", "{}/{}".format(*time_signature(piece.metre)) if piece.metre else "")
    yield from _directive("tempo", f"{piece.tempo:.0f}" if piece.tempo else "")
    yield from _comments(piece.span.note)
    for section in piece.sections:
        yield ""
        yield from _section(section, piece, style)


def _section(section: SheetSection, piece: SheetPiece, style: ChordStyle) -> Iterator[str]:
    """Only a repeat with no difference refers back, since there is no page to save."""
    bars, taken = section.all_bars, section.reference if section.is_plain_repeat else None
    yield from _directive("comment", section.segment.text)
    if taken:
        yield from _comments(piece.reference_text(section.segment, taken, lambda each: each.text))
    yield from _comments(section.segment.note)
    starts = [index for index, bar in enumerate(bars) if not index or bar.start in piece.key_changes]
    for first, stop in zip(starts, [*starts[1:], len(bars)], strict=False):
        if key := piece.key_changes.get(bars[first].start):
            yield from _key(key, style)
            yield from _directive("comment_italic", f"Key: {without_signs(style.key_text(key))}")
        if not taken:
            yield from _grid(bars[first:stop], style)


def _grid(bars: tuple[SheetBar, ...], style: ChordStyle) -> Iterator[str]:
    pickup = bars[:1] if bars[0].number == 0 else ()
    written = [Passage((pickup,))] * any(each.has_chords for each in pickup) + passages(bars[len(pickup) :])
    if not written:
        return
    # Every cell counts, so the shape needs room for the longest bar.
    yield f"{{start_of_grid: 0+{line_length(bars)}x{max(1, *(bar.beats for bar in bars))}+2}}"
    for lines, times in written:
        for index, line in enumerate(lines):
            opening = "|:" if times > 1 and not index else "|"
            closing = f":| x{times}" if times > 1 and index == len(lines) - 1 else "|"
            yield f"{opening} {' | '.join(_cells(bar, style) for bar in line)} {closing}"
    yield "{end_of_grid}"


def _cells(bar: SheetBar, style: ChordStyle) -> str:
    text = " ".join(f"{style.symbol(each.label, bar.key)}{' .' * (each.beats - 1)}" for each in bar.chords)
    return without_signs(text)
