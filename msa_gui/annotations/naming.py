"""Names group sections: those with one name are one type, and "Verse 2" is a Verse."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from msa_gui.annotations.letters import letter_index, piece_prefix, without_piece
from msa_gui.annotations.model import SILENCE, Segment, Segments
from msa_gui.annotations.overlap import free_letter

_NUMBERED = re.compile(r"(.*?[^\W\d_]['\u2032]*)[\s_#.-]*(?:\d+|\(\d+\))")
# After these words, a number tells different music apart.
_NUMBERED_TYPES = {"movement", "part", "phrase", "piece", "section", "song", "subject", "theme", "track"}


def without_number(name: str) -> str:
    """Verse for "Verse 2", but "Theme 2" as it is."""
    name = " ".join(name.split())
    found = _NUMBERED.fullmatch(name)
    return found[1] if found and found[1].casefold() not in _NUMBERED_TYPES else name


def name_key(name: str) -> str:
    """Equal for names of one type: letter case, spaces, hyphens and a repeat's number are ignored."""
    key = unicodedata.normalize("NFC", without_number(name)).casefold()
    return re.sub(r"[\s_-]", "", key) or key


def name_sections(segments: Segments, indices: Collection[int], name: str) -> Segments:
    """Name the sections at `indices`, and give them the type of the others of that name.

    If there are none, they keep a type that is theirs alone, and else get a new one. Only they change.
    An empty name, or one that they had but for its number, leaves the types as the user set them.
    It works on phrases too. In a long recording, each piece has its own types.
    """
    key, named = name_key(name), list(segments)
    for index in indices:
        named[index] = replace(segments[index], name=name)
    if not key or all(name_key(segments[index].name) == key for index in indices):
        return tuple(named)
    for prefix in dict.fromkeys(piece_prefix(segments[index].label) for index in indices):
        chosen = {index for index in indices if piece_prefix(segments[index].label) == prefix}
        others = tuple(each for index, each in enumerate(named) if index not in chosen)
        model = _model(segments[min(chosen)], others, name)
        for index in chosen:
            named[index] = replace(
                named[index], label=model.label, suggestion=model.suggestion, colour=model.colour
            )
    return tuple(named)


def _model(section: Segment, others: Segments, name: str) -> Segment:
    """A segment with the label, suggestion and colour that `section` takes along with `name`."""
    key, prefix = name_key(name), piece_prefix(section.label)
    if key == SILENCE:
        return next((each for each in others if each.label == SILENCE), Segment(0, 0, SILENCE))
    if alike := _called(key, tuple(each for each in others if piece_prefix(each.label) == prefix)):
        counts = Counter(each.label for each in alike)
        return max(alike, key=lambda x: (x.name == name, x.label == section.label, counts[x.label]))
    is_phrase = section.label.islower() and letter_index(section.label.upper()) is not None
    is_alone = section.label != SILENCE and all(each.label != section.label for each in others)
    taken = {text.upper() for each in others for text in (each.label, each.name)}
    label = prefix + key.upper()
    if len(key) > 1 or letter_index(key.upper()) is None or label in taken:  # else "B" is of type B
        if is_alone:
            return section
        label = free_letter(taken, prefix)
    label = label.lower() if is_phrase else label
    return replace(section, label=label) if is_alone else Segment(0, 0, label)


def _called(key: str, sections: Segments) -> list[Segment]:
    """Those that the user gave this name, or else the unnamed ones that show it as suggestion or label."""
    return [each for each in sections if name_key(each.name) == key] or [
        each
        for each in sections
        if not each.name and key in (name_key(each.suggestion), name_key(without_piece(each.label)))
    ]
