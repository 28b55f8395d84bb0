"""The labels of chords and keys as files have them, and telling them from those of sections."""

import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from statistics import median
from string import ascii_uppercase

from msa_gui.annotations.chords.chord import chord_from
from msa_gui.annotations.chords.track import NO_CHORD, UNKNOWN
from msa_gui.annotations.chords.typed import read_chord, read_key
from msa_gui.annotations.model import SILENCE, Segments
from msa_gui.annotations.plausibility import are_many_and_brief
from msa_gui.formats.chord_lab import KEY_SUFFIX, has_chord_ending
from msa_gui.formats.reading.source import quote

_NOTHING = (SILENCE, "n", "n.c.", "nc", "no chord", "no key", "none")
# By their third. Isophonics has "modal" where no one mode fits.
_MODES = dict.fromkeys(("ionian", "lydian", "mixolydian", "modal"), "major")
_MODES |= dict.fromkeys(("aeolian", "dorian", "phrygian", "locrian"), "minor")
_MODE = re.compile("|".join(sorted(_MODES, key=len, reverse=True)), re.IGNORECASE)
_KEY_WORD = re.compile(r"^key\b[\s:,;]*", re.IGNORECASE)  # as in Isophonics
_ONLY_A_KEY = re.compile(rf"(?i:{_KEY_WORD.pattern}|.*(:\s*(major|minor)$|{_MODE.pattern}))")
_IN_WORDS = re.compile(r"\S+ (major|minor)", re.IGNORECASE)  # as mir_eval spells a key, and some a chord
# No section is lettered like this. A7, Ab and A/B may be.
_ONLY_A_CHORD = re.compile(r"[A-G]([#♯♭]|b? ?(:|m|M[7a]|dim|aug|sus|add|[°øΔ+]))|[DEG]b")
_LONGEST_LABEL = 60
_READABLE_SHARE = 0.75  # so that a chord file with mistyped labels is reported as that
_KEY_SECONDS = 20.0  # a key usually lasts longer, and a chord hardly ever


@lru_cache(maxsize=1024)
def chord_label(text: str) -> str:
    """Of Harte's label or a musician's symbol. Raises ValueError with the cause."""
    if text.lower() in _NOTHING:
        return NO_CHORD
    if not text:
        raise ValueError("the chord is missing")
    for read in (_from_harte, read_chord) if len(text) <= _LONGEST_LABEL else ():
        if _reads(read, text):
            return read(text)
    raise ValueError(f"{quote(text)} is not a chord such as C, F#m7, Bb/D, A:min7 or N")


def _from_harte(text: str) -> str:
    return chord.label if (chord := chord_from(text)) else text


def key_label(text: str) -> str:
    """A church mode counts as major or minor. Raises ValueError with the cause."""
    if text.lower() in _NOTHING or text == UNKNOWN:
        return NO_CHORD
    try:
        return read_key(_MODE.sub(lambda mode: _MODES[mode[0].lower()], _KEY_WORD.sub("", text)))
    except ValueError:
        cause = f"{quote(text)} is not a key such as C:major, F#m or N" if text else "the key is missing"
        raise ValueError(cause) from None


def _reads(read: Callable[[str], str], text: str) -> bool:
    try:
        read(text)
    except ValueError:
        return False
    return True


def _mostly_reads(read: Callable[[str], str], labels: list[str]) -> bool:
    """One mistake is allowed even in a short file."""
    wrong = sum(not _reads(read, each) for each in labels)
    return wrong <= max((1 - _READABLE_SHARE) * len(labels), len(labels) > 2)


def _sounding(segments: Segments) -> list[str]:
    return [each.text for each in segments if each.text.lower() not in _NOTHING]


def are_keys(path: Path, segments: Segments) -> bool:
    """Of a file that holds either chords or keys."""
    labels = _sounding(segments)
    if path.name.lower().endswith(KEY_SUFFIX) or 2 * sum(map(_is_surely_a_key, labels)) > len(labels):
        return True
    are_long = median(each.duration for each in segments) >= _KEY_SECONDS
    return are_long and bool(labels) and all(map(_IN_WORDS.fullmatch, labels))


def _is_surely_a_key(label: str) -> bool:
    return bool(_ONLY_A_KEY.match(label)) and _reads(key_label, label)


def are_chords_or_keys(path: Path, segments: Segments) -> bool:
    """In doubt they are sections, whose letters from A to G are chords as well."""
    if not (labels := _sounding(segments)):
        return any(each.text == NO_CHORD for each in segments)
    if any(
        _is_surely_a_key(each) or (_ONLY_A_CHORD.match(each) and _reads(chord_label, each)) for each in labels
    ):
        return _mostly_reads(key_label if are_keys(path, segments) else chord_label, labels)
    letters = "".join(dict.fromkeys(each[:1].upper() for each in labels))
    is_likely = has_chord_ending(path) or are_many_and_brief(segments)
    if not is_likely or ascii_uppercase.startswith(letters):
        return False
    return all(each[:1].isupper() and _reads(chord_label, each) for each in labels)
