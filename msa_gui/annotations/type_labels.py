"""For programs that read one label for each section, and take equal labels for one type."""

from collections import Counter, defaultdict
from dataclasses import replace

from msa_gui.annotations.model import Segment, Segments
from msa_gui.annotations.naming import without_number
from msa_gui.annotations.phrases import all_phrases, phrase_level
from msa_gui.annotations.text.labels import one_line


def label_conflict(sections: Segments) -> str:
    """Words for the first two sections or phrases whose labels, as written, go against their types."""
    for level in (sections, phrase_level(sections)):
        by_type: dict[str, Segment] = {}
        by_text: dict[str, Segment] = {}
        for each in level:
            text = _text(each)
            if (other := _text(by_type.setdefault(each.label.lower(), each))).lower() != text.lower():
                return f"“{other[:40]}” and “{text[:40]}” for different types"
            if by_text.setdefault(text.lower(), each).label.lower() != each.label.lower():
                return f"the different types called “{text[:40]}” for one"
    return ""


def _text(segment: Segment) -> str:
    return one_line(segment.text)


def labelled_by_type(sections: Segments) -> Segments:
    """With one name for each type, and another for every other: Verse, Verse, and Verse (D) for type D."""
    names = _type_names(sections, set())
    # A section without phrases stands among the phrases, under its own name.
    whole = {names[each.label.lower()].lower() for each in sections if not each.phrases}
    phrase_names = _type_names(all_phrases(sections), whole)

    def renamed(segment: Segment, names: dict[str, str]) -> Segment:
        name = names[segment.label.lower()]
        phrases = tuple(renamed(each, phrase_names) for each in segment.phrases)
        return replace(segment, name="" if name == segment.label else name, phrases=phrases)

    return tuple(renamed(each, names) for each in sections)


def _type_names(segments: Segments, taken: set[str]) -> dict[str, str]:
    """By label in lower case: the type's commonest name, without its number if its sections' differ."""
    types = defaultdict(list)
    for each in segments:
        types[each.label.lower()].append(each)
    names = {}
    for key, members in types.items():
        given, label = [_text(each) for each in members if each.name], one_line(members[0].label)
        if len(set(given)) > 1 or len(given) < len(members):
            given = [without_number(each) for each in given]
        name = Counter(given).most_common(1)[0][0] if given else label
        while name.lower() in taken:
            name = f"{name} ({label})"
        taken.add(name.lower())
        names[key] = name
    return names
