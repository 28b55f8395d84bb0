"""A MusicXML lead sheet: a slash for each beat, under the chords. Every bar is written, as it is heard."""

from dataclasses import replace
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from msa_gui.annotations.chords.chord import QUALITIES, Chord, chord_from
from msa_gui.annotations.chords.lead_sheet import (
    Line,
    SheetPiece,
    SheetSection,
    lead_sheet,
    lines_of,
    time_signature,
)
from msa_gui.annotations.chords.notes import Key, note_name, plainly
from msa_gui.annotations.chords.sheet_bars import SheetBar, SheetChord
from msa_gui.annotations.chords.symbols import ChordStyle, suffix_of
from msa_gui.annotations.chords.track import NO_CHORD
from msa_gui.annotations.model import Annotation, Segment
from msa_gui.annotations.text.labels import one_line, printable
from msa_gui.version import VERSION

_KINDS = {
    "maj": "major", "min": "minor", "dim": "diminished", "aug": "augmented", "sus2": "suspended-second",
    "sus4": "suspended-fourth", "1": "pedal", "5": "power", "maj6": "major-sixth", "min6": "minor-sixth",
    "7": "dominant", "maj7": "major-seventh", "min7": "minor-seventh", "dim7": "diminished-seventh",
    "hdim7": "half-diminished", "minmaj7": "major-minor", "9": "dominant-ninth", "maj9": "major-ninth",
    "min9": "minor-ninth", "11": "dominant-11th", "min11": "minor-11th", "13": "dominant-13th",
    "maj13": "major-13th", "min13": "minor-13th",
}  # fmt: skip
_NOTE_TYPES = {4: "quarter", 8: "eighth"}
_DIVISIONS = 2  # of a quarter note
_FREE_BEATS = 4  # of the bar that a chord gets where there is no beat
_DOUBTFUL_COLOUR = "#808080"
_PROLOGUE = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 3.1 Partwise//EN" \
"http://www.musicxml.org/dtds/partwise.dtd">
"""


def _add(parent: Element, path: str, text: object = None, /, **attributes: str) -> Element:
    """New nested elements, of which the innermost gets the text and the attributes."""
    for name in path.split("/"):
        parent = ElementTree.SubElement(parent, name)
    parent.text = None if text is None else str(text)
    parent.attrib = {key.replace("_", "-"): value for key, value in attributes.items()}
    return parent


def write(annotation: Annotation) -> bytes:
    score = Element("score-partwise", version="3.1")
    if title := one_line(annotation.title):
        _add(score, "work/work-title", title)
    identification = _add(score, "identification")
    if artist := one_line(annotation.artist):
        _add(identification, "creator", artist, type="composer")  # the one that programs print
    encoding = _add(identification, "encoding")
    _add(encoding, "software", f"msa-gui {VERSION}")
    _add(encoding, "supports", element="print", attribute="new-system", type="yes", value="yes")
    listed = _add(score, "part-list/score-part", id="P1")
    _add(listed, "part-name", "Chords", print_object="no")
    _add(_add(listed, "score-instrument", id="P1-I1"), "instrument-name", "Chords")
    part = _Part(_add(score, "part", id="P1"), annotation.chord_style)
    for piece in lead_sheet(annotation):
        part.add_piece(piece)
    ElementTree.indent(score)
    return (_PROLOGUE + ElementTree.tostring(score, "unicode") + "\n").encode()


class _Part:
    """Adds measures, and knows which signatures are in force."""

    def __init__(self, element: Element, style: ChordStyle) -> None:
        self._element, self._style = element, style
        self._key: Key | None = None
        self._time: tuple[int, int] | None = None

    def add_piece(self, piece: SheetPiece) -> None:
        if not piece.bars:  # it still needs a measure
            rest = SheetBar((SheetChord(NO_CHORD, 0),), NO_CHORD, 0, 0)
            piece = replace(piece, sections=(*piece.sections, SheetSection(Segment(0, 0, ""), None, (rest,))))
        unit, waiting = time_signature(piece.metre)[1], []
        first, *_ = bars = piece.bars
        for section in piece.sections:
            waiting.append(section.segment)  # one that is too short for a bar is marked with the next
            for line in _lines(section):
                for column, bar in enumerate(line):
                    measure = self._measure(bar, piece, unit, starts_line=not column)
                    if bar is first:
                        self._add_heading(measure, piece, unit)
                    _add_marks(measure, waiting)
                    waiting = []
                    self._add_chords(measure, bar, unit)
                    if bar is section.all_bars[-1]:
                        style = "light-heavy" if bar is bars[-1] else "light-light"
                        _add(_add(measure, "barline", location="right"), "bar-style", style)

    def _measure(self, bar: SheetBar, piece: SheetPiece, unit: int, *, starts_line: bool) -> Element:
        is_first = not len(self._element)
        number = f"X{len(self._element) + 1}" if bar.number is None else str(bar.number)
        measure = _add(self._element, "measure", number=number, **({} if bar.number else {"implicit": "yes"}))
        if starts_line and not is_first:
            _add(measure, "print", new_system="yes")
        attributes = Element("attributes")
        if is_first:
            _add(attributes, "divisions", _DIVISIONS)
        key = self._style.written_key(piece.key if is_first else bar.key)
        if key and key != self._key:
            self._key, element = key, _add(attributes, "key")
            _add(element, "fifths", key.signature)
            _add(element, "mode", "minor" if key.minor else "major")
        beats = max(piece.metre, bar.beats) if bar.number == 0 else bar.beats
        if (time := (beats, unit) if beats else (_FREE_BEATS, 4)) != self._time:
            self._time, element = time, _add(attributes, "time", **({} if beats else {"print_object": "no"}))
            _add(element, "beats", time[0])
            _add(element, "beat-type", time[1])
        if is_first:
            clef = _add(attributes, "clef")
            _add(clef, "sign", "G")
            _add(clef, "line", 2)
        if len(attributes):
            measure.append(attributes)
        return measure

    def _add_heading(self, measure: Element, piece: SheetPiece, unit: int) -> None:
        capo = f"Capo {self._style.capo}" * bool(self._style.capo)
        words = (one_line(piece.span.text), printable(piece.span.note), capo, "Freely" * (not piece.metre))
        if text := "\n".join(filter(None, words)):
            _direction(measure, "words", text)
        if piece.tempo and piece.metre:
            direction = _direction(measure, "metronome")
            _add(direction[0][0], "beat-unit", _NOTE_TYPES[unit])
            _add(direction[0][0], "per-minute", round(piece.tempo))
            _add(direction, "sound", tempo=f"{piece.tempo * 4 / unit:.1f}")

    def _add_chords(self, measure: Element, bar: SheetBar, unit: int) -> None:
        for each in bar.chords:
            if chord := chord_from(each.label):
                written = replace(chord, root=plainly(chord.root + self._style.fifths(bar.key)))
                _add_harmony(measure, written, doubtful=each.doubtful)
            elif each.label == NO_CHORD:  # in words too, since MuseScore 3 would print the root
                _direction(measure, "words", "N.C.")
                harmony = _add(measure, "harmony", print_object="no")
                _add(harmony, "root/root-step", "C", text="")
                _add(harmony, "kind", "none", text="N.C.")
            else:
                _direction(measure, "words", "?")
            for _ in range(each.beats):
                self._add_slash(measure, 4 * _DIVISIONS // unit, _NOTE_TYPES[unit])
            if not each.beats:
                self._add_slash(measure, _FREE_BEATS * _DIVISIONS, "whole")

    def _add_slash(self, measure: Element, duration: int, kind: str) -> None:
        """As a note, since MuseScore 3 ignores the slash style of a measure."""
        note = _add(measure, "note", dynamics="2")  # all but silent; it ignores 0
        pitch, signature = _add(note, "pitch"), self._key.signature if self._key else 0
        _add(pitch, "step", "B")
        if alter := signature // 7:  # as the key has it, so that it needs no accidental
            _add(pitch, "alter", alter)
        _add(pitch, "octave", 4)
        _add(note, "duration", duration)
        _add(note, "type", kind)
        _add(note, "stem", "down" if kind == "eighth" else "none")  # it beams them either way
        _add(note, "notehead", "slash")


def _lines(section: SheetSection) -> list[Line]:
    """A pickup or a lone bar shares a line, or it would be stretched across the page."""
    lines: list[Line] = [(section.pickup,)] if section.pickup else []
    for line in lines_of(section.bars):
        if lines and 1 in (len(line), len(lines[-1])):
            lines[-1] += line
        else:
            lines.append(line)
    return lines


def _add_marks(measure: Element, sections: list[Segment]) -> None:
    if name := " / ".join(filter(None, (one_line(each.text) for each in sections))):
        _direction(measure, "rehearsal", name, halign="left")
    if note := "\n".join(filter(None, (printable(each.note) for each in sections))):
        _direction(measure, "words", note)


def _direction(measure: Element, kind: str, text: str | None = None, **attributes: str) -> Element:
    direction = _add(measure, "direction", placement="above")
    _add(direction, f"direction-type/{kind}", text, **attributes)
    return direction


def _add_note_name(harmony: Element, kind: str, note: int) -> None:
    element, name = _add(harmony, kind), note_name(note)
    _add(element, f"{kind}-step", name[0])
    if alter := _alteration(name):
        _add(element, f"{kind}-alter", alter)


def _alteration(name: str) -> int:
    return name.count("#") - name.count("b")


def _add_harmony(measure: Element, chord: Chord, *, doubtful: bool) -> None:
    harmony = _add(measure, "harmony", **({"color": _DOUBTFUL_COLOUR} if doubtful else {}))
    _add_note_name(harmony, "root", chord.root)
    own, kind = ["1", *QUALITIES[chord.quality].split()], _KINDS[chord.quality]
    if chord.quality == "aug" and "b7" in chord.degrees:
        own, kind = [*own, "b7"], "augmented-seventh"
    added = [each for each in chord.degrees if each not in own]
    omitted = {_step(each): each for each in own if each not in chord.degrees}
    _add(harmony, "kind", kind, **({} if chord.changes else {"text": suffix_of(chord)}))
    if chord.bass:
        _add_note_name(harmony, "bass", plainly(chord.root + chord.bass))
    for each in added:
        if replaced := omitted.pop(_step(each), None):
            _add_degree(harmony, _step(each), _alteration(each) - _alteration(replaced), "alter")
        else:  # it counts from the dominant chord's, whose seventh is minor
            _add_degree(harmony, _step(each), _alteration(each) + (_step(each) == 7), "add")
    for step in omitted:
        _add_degree(harmony, step, 0, "subtract")


def _step(degree: str) -> int:
    return int(degree.lstrip("#b"))


def _add_degree(harmony: Element, step: int, alter: int, kind: str) -> None:
    degree = _add(harmony, "degree")
    _add(degree, "degree-value", step)
    _add(degree, "degree-alter", alter)
    _add(degree, "degree-type", kind)
