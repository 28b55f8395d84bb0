"""Spelt notes and keys. A note is its place on the line of fifths: F is -1, C 0, G 1 and F sharp 6."""

import re
from typing import NamedTuple

from msa_gui.annotations.chords.track import NO_CHORD

_LETTERS = "FCGDAEB"
_DEGREES = (4, 1, 5, 2, 6, 3, 7)  # of the major scale, in the order of _LETTERS
_NOTE, _DEGREE = re.compile("([A-G])(#*|b*)"), re.compile("(#*|b*)(1[0-3]|[1-9])")
_RELATIVE = 3  # fifths from a major key to its relative minor


def _accidentals(count: int) -> str:
    return "#" * count + "b" * -count


def note_from(name: str) -> int:
    """From C, F# or Bb. Raises ValueError."""
    if not (found := _NOTE.fullmatch(name)):
        raise ValueError(f"{name} is not a note")
    return _LETTERS.index(found[1]) - 1 + 7 * (found[2].count("#") - found[2].count("b"))


def note_name(note: int) -> str:
    alter, place = divmod(note + 1, 7)
    return _LETTERS[place] + _accidentals(alter)


def interval_from(degree: str) -> int:
    """In fifths, from a degree of the major scale such as 3, b7 or #11. Raises ValueError."""
    if not (found := _DEGREE.fullmatch(degree)):
        raise ValueError(f"{degree} is not a degree")
    step = (int(found[2]) - 1) % 7 + 1
    return _DEGREES.index(step) - 1 + 7 * (found[1].count("#") - found[1].count("b"))


def degree_name(interval: int) -> str:
    alter, place = divmod(interval + 1, 7)
    return f"{_accidentals(alter)}{_DEGREES[place]}"


def pitch_class(note: int) -> int:
    """0 for C. It is its own inverse, as far as spelling allows."""
    return note * 7 % 12


def respelt(note: int, lowest: int) -> int:
    """The same pitch, among the twelve spellings from `lowest` up."""
    return lowest + (note - lowest) % 12


def plainly(note: int) -> int:
    """As a chord's root is written: with at most one accidental, and never as Cb, Fb, E# or B#."""
    return respelt(note, -6) if note < -6 else respelt(note, -1) if note > 10 else note


class Key(NamedTuple):
    """A major or minor key."""

    tonic: int
    minor: bool = False

    @classmethod
    def from_label(cls, label: str) -> "Key | None":
        """From C:major or F#:minor. None for no key. Raises ValueError."""
        tonic, _, mode = label.partition(":")
        if mode not in ("", "major", "minor"):
            raise ValueError(f"{mode} is neither major nor minor")
        return None if label == NO_CHORD else cls(note_from(tonic), mode == "minor")

    @classmethod
    def on(cls, tonic_class: int, *, minor: bool) -> "Key":
        """Spelt with the fewest accidentals: from Db to F# major, and from Eb to G# minor."""
        return cls(respelt(pitch_class(tonic_class), -3 if minor else -5), minor)

    @property
    def label(self) -> str:
        return f"{note_name(self.tonic)}:{'minor' if self.minor else 'major'}"

    @property
    def signature(self) -> int:
        """The number of sharps, or negative, of flats."""
        return self.tonic - _RELATIVE * self.minor

    def transposed(self, semitones: int) -> "Key":
        return Key.on(pitch_class(self.tonic) + semitones, minor=self.minor) if semitones % 12 else self

    def spell(self, root_class: int) -> int:
        """A root as a degree from b2 to #4 of this key."""
        return plainly(respelt(pitch_class(root_class), self.tonic - 5))
