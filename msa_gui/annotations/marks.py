"""Marks: a boundary and a name for what follows it, set in one step while the song plays."""

from dataclasses import replace

from msa_gui.annotations import edits
from msa_gui.annotations.letters import without_piece
from msa_gui.annotations.model import MIN_DURATION, Segment, Segments
from msa_gui.annotations.naming import name_key, name_sections
from msa_gui.annotations.overlap import free_letter, index_at
from msa_gui.annotations.phrases import all_phrases, free_phrase_letter


def _begun_at(segments: Segments, time: float) -> int | None:
    """The segment that starts at `time`, or so near to it that none could lie between."""
    return next((index for index, each in enumerate(segments) if abs(each.start - time) < MIN_DURATION), None)


def mark_section(sections: Segments, time: float, name: str, end: float, prefix: str = "") -> Segments:
    """A section called `name` runs from `time` to the next boundary, or to `end`. One there is renamed.

    `prefix` is that of the labels in this piece of a long recording.
    """
    if (index := _begun_at(sections, time)) is None:
        around = index_at(sections, time)
        index = sum(each.start < time for each in sections)
        later = (each.start for each in sections[index:])
        end = min([end, *later]) if around is None else sections[around].end
        if end - time < MIN_DURATION:
            return sections
        new, sections = Segment(time, end, ""), edits.split(sections, time)
        if around is not None:  # of its phrases, the last merely ran on
            phrases = sections[index].phrases
            new, sections = replace(new, phrases=phrases * (len(phrases) > 1)), edits.remove(sections, index)
        taken = (text for each in sections for text in (each.label, each.name))
        sections = (*sections[:index], replace(new, label=free_letter(taken, prefix)), *sections[index:])
    named = name_sections(sections, [index], name)
    is_label = name_key(without_piece(named[index].label)) == name_key(name)
    return edits.rename(named, index, "") if is_label else named


def mark_phrase(sections: Segments, time: float, label: str = "") -> Segments:
    """A phrase begins at `time`. Without a `label`, it repeats the one at its place in a like section."""
    if (index := _begun_at(sections, time)) is None and (index := index_at(sections, time)) is None:
        return sections
    section = sections[index]
    repeats = [each.phrases for each in edits.remove(sections, index) if each.label == section.label]

    def label_at(place: int, own: Segments) -> str:
        model = next((each[place] for each in repeats if place < len(each)), None)
        return model.label if model else free_phrase_letter((*all_phrases(sections), *own))

    phrases = section.phrases or (Segment(section.start, section.end, label_at(0, ())),)
    if (place := _begun_at(phrases, time)) is None:
        phrases = edits.split(phrases, time)
        if (place := _begun_at(phrases, time)) is None:
            return sections
        label = label or label_at(place, phrases)
    marked = replace(phrases[place], label=label, name="", colour="") if label else phrases[place]
    phrases = (*phrases[:place], marked, *phrases[place + 1 :])
    return (*sections[:index], replace(section, phrases=phrases), *sections[index + 1 :])
