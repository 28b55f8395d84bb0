"""Chord symbols as musicians write them: in letters, Roman numerals or Nashville numbers."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from msa_gui.annotations.chords.chord import Chord, chord_from
from msa_gui.annotations.chords.notes import Key, degree_name, note_name, plainly, respelt
from msa_gui.annotations.chords.track import NO_CHORD

NOTATIONS = {"letters": "Letters", "roman": "Roman numerals", "nashville": "Nashville numbers"}
HIGHEST_FRET = 11
_SUFFIXES = {
    "maj": "", "min": "m", "1": "(1)", "maj6": "6", "min6": "m6", "min7": "m7", "hdim7": "m7b5",
    "minmaj7": "m(maj7)", "min9": "m9", "min11": "m11", "min13": "m13",
    "maj(9)": "add9", "maj(2)": "add2", "maj(11)": "add11", "min(9)": "m(add9)", "min(11)": "m(add11)",
    "maj6(9)": "6/9", "min6(9)": "m6/9", "sus4(b7)": "7sus4", "sus2(b7)": "7sus2", "sus4(b7,9)": "9sus4",
    "sus4(b7,9,13)": "13sus4", "aug(b7)": "aug7", "maj9(11)": "maj11",
}  # fmt: skip
_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII")
_ROMAN_SIGNS = {"dim": "°", "dim7": "°7", "m7b5": "ø7", "aug": "+", "aug7": "+7"}
_SIGNS = str.maketrans("#b", "♯♭")


class Symbol(NamedTuple):
    """In parts, so that the `extension` can be raised: F♯m, 7 and /A."""

    head: str
    extension: str = ""
    bass: str = ""

    def __str__(self) -> str:
        is_ambiguous = self.head[-1:].isdigit() and self.extension[:1].isdigit()  # 5 with a 7 is not 57
        return self.head + (f"({self.extension})" if is_ambiguous else self.extension) + self.bass


def with_signs(text: str) -> str:
    """Sharps and flats in place of # and b, other than in words."""
    return re.sub(r"(?<=[A-G])[#b]+|[#b]+(?=[\dIViv])", lambda found: found[0].translate(_SIGNS), text)


def without_signs(text: str) -> str:
    return text.translate(str.maketrans("♯♭", "#b"))


def suffix_of(chord: Chord) -> str:
    """What follows the root, such as m7 or 7(#9)."""
    if whole := _SUFFIXES.get(f"{chord.quality}({','.join(chord.changes)})"):
        return whole
    altered = {f"*{each.lstrip('#b')}" for each in chord.changes}  # a b5 says that there is no 5
    said = (each for each in chord.changes if each not in altered)
    changes = ",".join(f"no{each[1:]}" if each[0] == "*" else each for each in said)
    if chord.quality == "1" and changes:
        return f"(1,{changes})"
    return _SUFFIXES.get(chord.quality, chord.quality) + f"({changes})" * bool(changes)


@dataclass(frozen=True)
class ChordStyle:
    """How chords are shown. Numbers count from the tonic, also in a minor key, against the major scale."""

    notation: str = "letters"  # one of NOTATIONS
    transpose: int = 0  # semitones
    capo: int = 0  # the fret; letters are then the shapes to play

    def sounding_key(self, key: str) -> Key | None:
        """Of a key's label."""
        return (own := Key.from_label(key)) and own.transposed(self.transpose)

    def written_key(self, key: str) -> Key | None:
        return (own := Key.from_label(key)) and own.transposed(self.transpose - self.capo)

    def fifths(self, key: str) -> int:
        """By which the notes of that key move to be written."""
        own = Key.from_label(key) or Key(0)
        return own.transposed(self.transpose - self.capo).tonic - own.tonic

    def symbol(self, label: str, key: str) -> Symbol:
        """Of a chord's label in a key's. Without a key, numbers give way to letters."""
        if (chord := chord_from(label)) is None:
            return Symbol("N.C." if label == NO_CHORD else "?")
        suffix, own = suffix_of(chord), Key.from_label(key)
        minor = "m" if re.match("m(?!aj)", suffix) else ""
        if self.notation == "letters" or own is None:
            root = plainly(chord.root + self.fifths(key))
            head, bass = note_name(root) + minor, note_name(plainly(root + chord.bass))
        else:
            degree = respelt(chord.root - own.tonic, -5)  # from b2 to #4
            head, bass = degree_name(degree) + minor, degree_name(respelt(degree + chord.bass, -5))
            if self.notation == "roman":
                numeral = _NUMERALS[int(degree_name(degree)[-1]) - 1]
                head = degree_name(degree)[:-1] + (numeral.lower() if "b3" in chord.degrees else numeral)
                suffix = _ROMAN_SIGNS.get(suffix, suffix)
        parts = (head, suffix.removeprefix(minor), f"/{bass}" * bool(chord.bass))
        return Symbol(*map(with_signs, parts))

    def key_text(self, key: str) -> str:
        """Such as "B♭ major", or with a capo "B♭ major (capo 3, G shapes)". Empty for no key."""
        if not ((sounding := self.sounding_key(key)) and (written := self.written_key(key))):
            return ""
        text = f"{with_signs(note_name(sounding.tonic))} {'minor' if sounding.minor else 'major'}"
        shapes = with_signs(note_name(written.tonic)) + "m" * written.minor
        return text + f" (capo {self.capo}, {shapes} shapes)" * bool(self.capo)
