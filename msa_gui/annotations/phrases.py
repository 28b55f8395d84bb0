"""Phrases: a second level inside the user's sections. A section's phrases fill it from end to end."""

from dataclasses import replace
from itertools import pairwise

from msa_gui.annotations.letters import letter
from msa_gui.annotations.model import MIN_DURATION, SILENCE, Segment, Segments
from msa_gui.annotations.overlap import free_letter, overlapping

MIN_CUT_PHRASE = 1.5  # seconds: a shorter remainder of a phrase cut by a boundary is dropped
_WHOLE = "section "


def all_phrases(sections: Segments) -> Segments:
    """The phrases as one segmentation, with gaps where a section has none."""
    return tuple(phrase for each in sections for phrase in each.phrases)


def phrase_level(sections: Segments) -> Segments:
    """The phrases as a level of a hierarchy; a section without any counts as one. Empty if none has any."""
    if not any(each.phrases for each in sections):
        return ()
    taken = {each.label.lower() for each in all_phrases(sections)}

    def whole(section: Segment) -> Segment:  # scores ignore letter case, but section A is no phrase a
        return replace(section, label=_WHOLE + section.label) if section.label.lower() in taken else section

    return tuple(phrase for each in sections for phrase in each.phrases or (whole(each),))


def stands_for_itself(section: Segment) -> bool:
    """Whether its only phrase is what `phrase_level` makes of a section that has none."""
    found = [(each.label.removeprefix(_WHOLE), each.name or each.label) for each in section.phrases]
    return found in ([(section.label, section.text)], [(section.label, _WHOLE + section.label)])


def free_phrase_letter(phrases: Segments) -> str:
    return free_letter(each.label for each in phrases).lower()


def joined_phrases(*neighbours: Segment) -> Segments:
    """The sections' phrases, with a new one for each section that has none. Empty if none has any."""
    found = all_phrases(neighbours)
    label = free_phrase_letter(found)
    groups = (each.phrases or (Segment(each.start, each.end, label),) for each in neighbours)
    return tuple(phrase for phrases in groups for phrase in phrases) if found else ()


def fit_phrases(section: Segment, phrases: Segments, *, shortest: float = MIN_DURATION) -> Segment:
    """`section` with the parts of `phrases` that lie inside it, extended to leave no gap."""

    def is_kept(phrase: Segment) -> bool:
        inside = min(phrase.end, section.end) - max(phrase.start, section.start)
        return inside >= min(shortest, section.duration, phrase.duration) - 1e-6

    inside = list(filter(is_kept, overlapping(phrases, section.start, section.end)))
    edges = [section.start, *(each.start for each in inside[1:]), section.end]
    fitted = (
        replace(each, start=start, end=end, phrases=())
        for each, (start, end) in zip(inside, pairwise(edges), strict=False)
    )
    return replace(section, phrases=tuple(fitted))


def refit_phrases(sections: Segments) -> Segments:
    """After boundaries have moved: each section's phrases trimmed or extended to fill it."""
    return tuple(fit_phrases(each, each.phrases) if each.phrases else each for each in sections)


def with_phrases(sections: Segments, phrases: Segments) -> Segments:
    """The sections with `phrases` in place of their own."""
    return tuple(fit_phrases(each, phrases) for each in sections)


def with_first_phrase(sections: Segments, time: float) -> Segments:
    """The section at `time` as one phrase of a new type, if it has none."""
    label = free_phrase_letter(all_phrases(sections))
    return tuple(
        fit_phrases(each, (Segment(each.start, each.end, label),))
        if each.start <= time < each.end and not each.phrases
        else each
        for each in sections
    )


def phrases_from(sections: Segments, level: Segments) -> Segments:
    """The sections divided as a finer `level` divides them, lettered a, b, c in order of appearance."""
    nonsilent = tuple(Segment(each.start, each.end, each.label) for each in level if each.label != SILENCE)
    divided = [
        fit_phrases(each, () if each.label == SILENCE else nonsilent, shortest=MIN_CUT_PHRASE)
        for each in sections
    ]
    labels = dict.fromkeys(phrase.label for phrase in all_phrases(tuple(divided)))
    letters = {label: letter(index).lower() for index, label in enumerate(labels)}
    return tuple(
        replace(each, phrases=tuple(replace(phrase, label=letters[phrase.label]) for phrase in each.phrases))
        for each in divided
    )
