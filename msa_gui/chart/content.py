"""A chart's text and numbers, without Qt."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from msa_gui.annotations import bars
from msa_gui.annotations.chords.lead_sheet import SheetPiece, lead_sheet
from msa_gui.annotations.chords.symbols import ChordStyle
from msa_gui.annotations.letters import letter
from msa_gui.annotations.model import MIN_DURATION, SILENCE, Annotation, Beats, Segment, Segments
from msa_gui.annotations.phrases import all_phrases, phrases_from
from msa_gui.annotations.pieces import sections_by_piece
from msa_gui.annotations.text.labels import one_line, printable, shortened
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import ordinal, plural
from msa_gui.audio.tags import Tags
from msa_gui.chart.chord_content import ChartLine, ChordLines, key_line

_MAX_LETTER_LENGTH = 3  # as in A, B' and C12; a longer label is a name
_LONGEST_TEXT = 5000  # characters
_TEMPO_CHANGE_RATIO = 1.3  # to the piece's tempo: more than rubato
_SECONDS_PER_BAR = 2.0  # sets the scale where there are no bars


@dataclass(frozen=True)
class ChartPhrase:
    """A phrase's box. A section with no phrases is drawn as one with no letter."""

    letter: str
    name: str
    note: str
    position: str  # "bar 13", or a time
    first_bar: float | None
    length: float  # in bars


@dataclass(frozen=True)
class ChartRow:
    """One section's row. Times are in seconds."""

    start: float
    end: float
    letter: str  # empty for silence
    name: str
    occurrence: str  # "2nd of 3"
    rank: int | None  # among the repeated types: 0 for the chorus, or else the most frequent
    count: str  # "8 bars", or seconds
    bars: str  # "bars 9-16"
    note: str
    phrases: tuple[ChartPhrase, ...]
    lines: tuple[ChartLine, ...] = ()  # of chords


@dataclass(frozen=True)
class ChartPiece:
    """One piece's heading and rows."""

    name: str  # empty for a recording of one piece
    note: str
    start: float
    tempo_text: str  # tempo and metre
    extent: str  # bars and minutes
    rows: tuple[ChartRow, ...]
    key_text: str = ""  # key, capo and transposition

    @property
    def has_chords(self) -> bool:
        return any(row.lines for row in self.rows)


@dataclass(frozen=True)
class Chart:
    """Everything that is printed."""

    title: str
    artist: str
    duration: float
    pieces: tuple[ChartPiece, ...]

    @property
    def has_pieces(self) -> bool:
        return bool(self.pieces[0].name)


def chart_of(annotation: Annotation, tags: Tags, *, phrases: bool = True) -> Chart:
    """A piece shows the annotation's chords, if it has any there.

    Without chords, and where no section has phrases, those come from the finest level, unless blind.
    """
    annotation = replace(annotation, segments=_with_texts_cut(annotation.segments))
    if whole := annotation.hierarchy:
        annotation = replace(annotation, hierarchy=replace(whole, pieces=_with_texts_cut(whole.pieces)))
    sections, hierarchy, beats = annotation.segments, annotation.hierarchy, annotation.beats
    finest: Segments = ()
    if not phrases:
        annotation = replace(annotation, segments=tuple(replace(each, phrases=()) for each in sections))
    elif hierarchy and not (all_phrases(sections) or annotation.blind):
        finest = hierarchy.levels[max(hierarchy.levels)]
    pieces = []
    for (span, own), sheet in zip(sections_by_piece(annotation), lead_sheet(annotation), strict=True):
        if any(bar.has_chords for bar in sheet.bars):
            pieces.append(_piece_with_chords(sheet, annotation.chord_style, beats))
        else:
            pieces.append(_piece(span, _with_found_phrases(own, finest), beats))
    title, artist = (shortened(one_line(each), _LONGEST_TEXT) for each in tags)
    return Chart(title, artist, annotation.duration, tuple(pieces))


def _with_texts_cut(segments: Segments) -> Segments:
    """An imported name or note may be of any length."""

    def cut(each: Segment) -> Segment:
        label, name, note = (shortened(text, _LONGEST_TEXT) for text in (each.label, each.name, each.note))
        return replace(each, label=label, name=name, note=note, phrases=_with_texts_cut(each.phrases))

    return tuple(map(cut, segments))


def _with_found_phrases(sections: Segments, finest: Segments) -> Segments:
    """A section that the finest level leaves whole gets no phrase, and so uses up no letter."""
    if not finest:
        return sections
    split = tuple(each for each in phrases_from(sections, finest) if len(each.phrases) > 1)
    lettered = {each.start: each for each in phrases_from(split, finest)}
    return tuple(lettered.get(each.start, each) for each in sections)


def _piece(span: Segment, sections: Segments, beats: Beats | None) -> ChartPiece:
    own = beats and bars.beats_around(beats, (span.start + span.end) / 2)
    numbers = bars.bar_range(own, sections[0].start, sections[-1].end) if sections else None
    extent = f"{bars.bars_text(numbers[1])} · " if numbers and numbers[1] else ""
    extent += clock_text(span.duration)
    name, note = _name(span) or one_line(span.label), printable(span.note)
    return ChartPiece(name, note, span.start, _tempo_text(own), extent, _rows(sections, beats))


def _piece_with_chords(sheet: SheetPiece, style: ChordStyle, beats: Beats | None) -> ChartPiece:
    """Its sections count whole bars, as they are written, and what changes is said where it does."""
    piece = _piece(sheet.span, tuple(each.segment for each in sheet.sections), beats)
    lines, rows = ChordLines(sheet, style, beats), []
    usual_tempo = f"{sheet.tempo:.0f} BPM" if sheet.tempo else ""
    before = usual_tempo, _metre_text(sheet.metre)
    for row, section in zip(piece.rows, sheet.sections, strict=True):
        pulse, count = before, row.count
        if section.metre:
            pulse = _own_pulse(section.segment, beats)[0] or usual_tempo, _metre_text(section.metre)
            count = plural(sum(bar.beats > 0 for bar in section.bars), "bar")
        written = lines.of(section, *(each for each in pulse if each not in before))
        rows.append(replace(row, count=count, note=printable(section.segment.note), lines=written))
        before = pulse
    return replace(piece, rows=tuple(rows), key_text=key_line(sheet, style))


def _tempo_text(beats: Beats | None) -> str:
    """Tempo and metre. No time signature is given, since audio does not tell 3/4 from 3/8."""
    if beats is None or beats.tempo is None:
        return "No steady beat"
    tempo = f"{beats.tempo:.0f} BPM"
    if not bars.has_bars(beats):
        return tempo
    return f"{tempo} · {_metre_text(beats.metre)}" + ("" if beats.firm_bars else " (uncertain)")


def _metre_text(metre: int | None) -> str:
    return f"{plural(metre or 0, 'beat')} to the bar"


def _note(section: Segment, *changes: str) -> str:
    return "\n".join(filter(None, (" · ".join(filter(None, changes)), printable(section.note))))


def _own_pulse(section: Segment, beats: Beats | None) -> tuple[str, ...]:
    """The section's tempo and its metre, each empty if it is the piece's, and then its irregular bars."""
    if beats is None:
        return "", ""
    piece = bars.beats_around(beats, (section.start + section.end) / 2)
    inside = slice(*piece.times.searchsorted([section.start - MIN_DURATION, section.end + MIN_DURATION]))
    own = Beats(piece.times[inside], piece.positions[inside])
    tempo, metre = "", piece.metre
    if own.tempo and piece.tempo and len(own.downbeats) > 2:
        if not 1 / _TEMPO_CHANGE_RATIO < own.tempo / piece.tempo < _TEMPO_CHANGE_RATIO:
            tempo = f"{own.tempo:.0f} BPM"
        metre = own.metre if piece.firm_bars else metre
    return tempo, _metre_text(metre) * (metre != piece.metre), *_irregular_bars(section, piece, metre)


def _irregular_bars(section: Segment, piece: Beats, metre: int | None) -> Iterator[str]:
    start, end = section.start - MIN_DURATION, section.end - MIN_DURATION
    inside = ((number, length) for time, number, length in bars.bar_lengths(piece) if start <= time < end)
    for length, run in groupby(inside, key=lambda bar: bar[1]):
        if length != metre:
            first, *more = (number for number, _ in run)
            which = f"{_range_text(first, more[-1])} have" if more else f"bar {first} has"
            yield f"{which} {plural(length, 'beat')}"


def _name(segment: Segment) -> str:
    return one_line(segment.name or segment.suggestion)


def _rows(sections: Segments, beats: Beats | None) -> tuple[ChartRow, ...]:
    totals = Counter(each.label for each in sections if each.label.casefold() not in (SILENCE, ""))
    are_letters = all(len(label) <= _MAX_LETTER_LENGTH for label in totals)
    letters = {label: one_line(label) if are_letters else letter(n) for n, label in enumerate(totals)}
    choruses = {x.label for x in sections if (_name(x) or x.label).casefold().startswith("chorus")}
    repeated = [label for label, total in totals.items() if total > 1]
    repeated.sort(key=lambda label: (label not in choruses, -totals[label]))
    seen: Counter[str] = Counter()
    rows = []
    for each in sections:
        label = each.label
        seen[label] += 1
        plain = f"Section {letters[label]}" if are_letters and label in letters else one_line(label)
        count = bars.bars_between(beats, each.start, each.end)
        numbers = bars.bar_range(beats, each.start, each.end)
        whole = () if label == SILENCE else (Segment(each.start, each.end, ""),)
        row = ChartRow(
            each.start,
            each.end,
            letter=letters.get(label, ""),
            name=_name(each) or ("Silence" if label == SILENCE else plain),
            occurrence=f"{ordinal(seen[label])} of {totals[label]}" if label in repeated else "",
            rank=repeated.index(label) if label in repeated else None,
            count=bars.bars_text(count) if count else f"{each.duration:.{int(each.duration < 1)}f} s",
            bars=_range_text(*numbers) if numbers else "",
            note=_note(each, *_own_pulse(each, beats)),
            phrases=tuple(_phrase(one, beats) for one in each.phrases or whole),
        )
        rows.append(row)
    return tuple(rows)


def _phrase(phrase: Segment, beats: Beats | None) -> ChartPhrase:
    count = bars.bars_between(beats, phrase.start, phrase.end)
    first = bars.bar_at(beats, phrase.start) if count else None
    numbers = bars.bar_range(beats, phrase.start, phrase.end)
    position = _range_text(*numbers) if numbers else clock_text(phrase.start)
    length = count or phrase.duration / _SECONDS_PER_BAR
    name, note = one_line(phrase.name), printable(phrase.note)
    return ChartPhrase(one_line(phrase.label), name, note, position, first, length)


def _range_text(first: int, last: int) -> str:
    if first == last:
        return f"bar {first}" if first else "pickup"
    return f"bars {first}\u2013{last}" if first else f"pickup\u2013bar {last}"
