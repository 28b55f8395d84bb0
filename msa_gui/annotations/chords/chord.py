"""A chord, and its label in the syntax of Harte et al. (2005)."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from msa_gui.annotations.chords.notes import degree_name, interval_from, note_from, note_name, pitch_class
from msa_gui.annotations.chords.track import NO_CHORD, UNKNOWN

# The degrees of each shorthand, beside the root.
QUALITIES = {
    "maj": "3 5", "min": "b3 5", "dim": "b3 b5", "aug": "3 #5", "sus2": "2 5", "sus4": "4 5",
    "1": "", "5": "5",
    "maj6": "3 5 6", "min6": "b3 5 6", "7": "3 5 b7", "maj7": "3 5 7", "min7": "b3 5 b7", "dim7": "b3 b5 bb7",
    "hdim7": "b3 b5 b7", "minmaj7": "b3 5 7", "9": "3 5 b7 9", "maj9": "3 5 7 9", "min9": "b3 5 b7 9",
    "11": "3 5 b7 9 11", "min11": "b3 5 b7 9 11", "13": "3 5 b7 9 11 13", "maj13": "3 5 7 9 11 13",
    "min13": "b3 5 b7 9 11 13",
}  # fmt: skip
_OUTSIDE_THE_SYNTAX = {"aug7": ("aug", "b7"), "maj11": ("maj9", "11")}  # yet found in files
_LABEL = re.compile(r"([A-G][#b]*)(?::(?=[^/])(\w*)(?:\(([^()]+)\))?)?(?:/(.+))?")


@dataclass(frozen=True)
class Chord:
    """`root` is a spelt note, and `bass` an interval above it, both in fifths."""

    root: int
    quality: str = "maj"  # one of QUALITIES
    changes: tuple[str, ...] = ()  # degrees that are added, or after a star left out
    bass: int = 0

    @property
    def label(self) -> str:
        changes = f"({','.join(self.changes)})" * bool(self.changes)
        bass = f"/{degree_name(self.bass)}" * bool(self.bass)
        return f"{note_name(self.root)}:{self.quality}{changes}{bass}"

    @property
    def degrees(self) -> tuple[str, ...]:
        """Without the bass."""
        given = ("1", *QUALITIES[self.quality].split(), *self.changes)
        return tuple(dict.fromkeys(each for each in given if each[0] != "*" and f"*{each}" not in given))

    @property
    def pitch_classes(self) -> frozenset[int]:
        """With the bass. 0 is C."""
        return frozenset(
            pitch_class(self.root + each) for each in (self.bass, *map(interval_from, self.degrees))
        )

    def moved(self, fifths: int) -> "Chord":
        return replace(self, root=self.root + fifths)


@lru_cache(maxsize=1024)
def chord_from(label: str) -> Chord | None:
    """None for no chord or an unknown one. Raises ValueError for what is not in Harte's syntax."""
    if label in (NO_CHORD, UNKNOWN):
        return None
    if not (found := _LABEL.fullmatch(label)):
        raise ValueError(f"{label} is not a chord")
    root, quality, changes, bass = found.groups()
    quality = quality or ("1" if changes else "maj")
    quality, *implied = _OUTSIDE_THE_SYNTAX.get(quality, (quality,))
    if quality not in QUALITIES:
        raise ValueError(f"{quality} is not a kind of chord")
    degrees = (*implied, *(each.strip() for each in (changes.split(",") if changes else ())))
    for each in degrees:
        interval_from(each.removeprefix("*"))
    return Chord(note_from(root), quality, degrees, interval_from(bass or "1"))
