"""Reading a chord or a key as a musician types it."""

import re
from dataclasses import replace

from msa_gui.annotations.chords.chord import QUALITIES, Chord, chord_from
from msa_gui.annotations.chords.notes import Key, interval_from, note_from, plainly, respelt
from msa_gui.annotations.chords.symbols import ChordStyle, without_signs
from msa_gui.annotations.chords.track import NO_CHORD, UNKNOWN

_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii")
_ROOT = re.compile(r"(?P<degree>[#b]?)(?:(?P<numeral>VI{0,2}|IV|I{1,3}|vi{0,2}|iv|i{1,3})|(?P<number>[1-7]))")
_LETTER = re.compile(r"[A-Ga-g](?:##?|bb?)?")
_SUFFIX = re.compile(
    r"(?P<triad>dim|aug|ø|m(?!aj))?(?P<major>maj)?(?P<top>69|13|11|[245679])?(?P<rest>.*)",
)
_CHANGE = re.compile(r"(sus|add|no|omit|aug|[#b]*)(1[0-3]|[1-9])?")
# Other ways to write the same. Order matters, and so does the case of a lone M.
_SPELLINGS = (
    (r"[Δ△∆^](?=\d)|(?i:major|maj)|M[aA](?!dd)|M(?![iI])|ma(?=\d)", "maj"), (r"[Δ△∆^]", "maj7"),
    (r"^(?i:minor|min|mi)|^[-\u2212\u2013]", "m"), (r"^[°ºo](?!mit)", "dim"), ("Ø", "ø"),
    (r"\+(?=5|9|11)", "#"), (r"\+", "aug"), (r"-(?=\d)", "b"), (r"[(,](?=\d)", "add"), (r"[(),]", ""),
)  # fmt: skip
_UNKNOWN_CHORD = "“{}” is not a chord that can be read. Write it as C, F#m7, Bb/D, Gsus4 or N.C."


def _degrees(suffix: str) -> list[str]:
    """Beside the root. Raises ValueError."""
    for pattern, plain in _SPELLINGS:
        suffix = re.sub(pattern, plain, suffix)
    parts = _SUFFIX.fullmatch(suffix.lower())
    assert parts
    triad, major, top, rest = parts.groups()
    degrees = QUALITIES[{None: "maj", "m": "min", "ø": "hdim7"}.get(triad, triad)].split()
    if top in ("2", "4", "5"):
        degrees = ["5"] if top == "5" and not triad else [*degrees, top] if top == "2" else [top, "5"]
    elif top in ("6", "69"):
        degrees += top
    elif top:
        seventh = "7" if major else "bb7" if triad == "dim" else "b7"
        degrees += [seventh, *(each for each in ("9", "11", "13") if int(each) <= int(top))]
    while rest:
        change = _CHANGE.match(rest)
        assert change
        (kind, step), rest = change.groups(), rest[change.end() :]
        kind, step = ("#", "5") if kind == "aug" else (kind, step or "4" * (kind == "sus"))
        if kind == "add" and not step and rest[:1] in ("#", "b"):
            continue
        if not (kind and step):
            raise ValueError(suffix)
        replaced = {"sus": "3", "add": ""}.get(kind, step)
        degrees = [each for each in degrees if each.lstrip("#b") != replaced]
        degrees += {"sus": [step], "add": [step], "no": [], "omit": []}.get(kind, [kind + step])
    return [each for each in dict.fromkeys(degrees) if each != "1"]


def _named(root: int, degrees: list[str]) -> Chord:
    """With the shorthand that leaves the least to add or to leave out."""

    def changes(quality: str) -> tuple[str, ...]:
        own = QUALITIES[quality].split()
        return (
            *(f"*{each}" for each in own if each not in degrees),
            *(each for each in degrees if each not in own),
        )

    quality = min(QUALITIES, key=lambda each: (len(changes(each)), "*" in "".join(changes(each))))
    return Chord(root, quality, changes(quality))


def _note(text: str, key: Key | None, style: ChordStyle, fifths: int) -> tuple[int, bool, str]:
    """The sounding note that `text` begins with, whether that is a lower-case numeral, and the rest."""
    number = _ROOT.match(text)
    if key and number and (style.notation != "letters" or not _LETTER.match(text)):
        step = number["number"] or str(_NUMERALS.index(number["numeral"].lower()) + 1)
        is_lower = (number["numeral"] or "").islower()
        return plainly(key.tonic + interval_from(number["degree"] + step)), is_lower, text[number.end() :]
    if not (letter := _LETTER.match(text)):
        raise ValueError(text)
    note = note_from(letter[0][0].upper() + letter[0][1:])
    return plainly(note - fifths) if fifths else note, False, text[letter.end() :]


def read_chord(text: str, key: str = NO_CHORD, style: ChordStyle | None = None) -> str:
    """The label, at sounding pitch, of a chord that is typed as `style` would show it in that key.

    Harte's labels are taken too. Raises ValueError, with a sentence for the user.
    """
    style, own, plain = style or ChordStyle(), Key.from_label(key), without_signs("".join(text.split()))
    if plain.upper().replace(".", "") in ("N", "NC"):
        return NO_CHORD
    if plain in ("?", UNKNOWN):
        return UNKNOWN
    fifths = style.fifths(key)
    try:
        if ":" in plain and (chord := chord_from(plain)):
            return replace(chord, root=plainly(chord.root - fifths) if fifths else chord.root).label
        root, is_lower, rest = _note(plain, own, style, fifths)
        suffix, slash, under = rest.replace("6/9", "69").partition("/")
        if suffix.startswith(("(1,", "(1)")):
            degrees = list(chord_from(f"C:{suffix}").degrees[1:])  # type: ignore[union-attr]
        else:
            suffix = (
                re.sub(r"^\((69|13|11|[5679].*)\)$", r"\1", suffix) if plain[0] in "#b1234567" else suffix
            )
            degrees = _degrees("m" * (is_lower and not re.match("[°ºoøØ]|dim|m(?!aj)", suffix)) + suffix)
        bass, _, beyond = _note(under, own, style, fifths) if slash else (root, False, "")
        if beyond:
            raise ValueError(beyond)
    except ValueError:
        raise ValueError(_UNKNOWN_CHORD.format(text.strip()[:40])) from None
    in_chord = (each for each in map(interval_from, degrees) if (each - bass + root) % 12 == 0)
    return replace(_named(root, degrees), bass=next(in_chord, respelt(bass - root, -6))).label


def read_key(text: str) -> str:
    """The label of a key that is written as F#m, Bb, "E minor" or C:major. Raises ValueError."""
    plain = without_signs("".join(text.split()))
    if plain == NO_CHORD:
        return plain
    if not (
        found := re.fullmatch(rf"({_LETTER.pattern}):?(m|-|(?i:min(?:or)?))?(?:M|(?i:maj(?:or)?))?", plain)
    ):
        raise ValueError(f"“{text.strip()[:40]}” is not a key. Write it as G, Bb or F#m.")
    return Key(note_from(found[1][0].upper() + found[1][1:]), bool(found[2])).label
